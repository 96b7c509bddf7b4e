from urllib.parse import urlsplit

from recommendations.database import open_database


async def test_a_session_does_not_take_the_servers_isolation_level(admin, database_url):
    name = urlsplit(database_url).path[1:]
    await admin.execute(f"alter database {name} set default_transaction_isolation = serializable")
    async with open_database(database_url) as pool:
        assert await pool.fetchval("show transaction_isolation") == "read committed"


async def test_it_can_do_without_named_statements(database_url):
    async with open_database(database_url, prepares_statements=False) as pool:
        assert await pool.fetchval("select count(*) from pg_prepared_statements") == 0
