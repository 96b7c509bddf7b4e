"""The connection to PostgreSQL, and its schema."""

import re
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import TypeAlias

import asyncpg

from .settings import SetupError

Pool: TypeAlias = "asyncpg.Pool[asyncpg.Record]"
Connection: TypeAlias = "asyncpg.pool.PoolConnectionProxy[asyncpg.Record]"
NoteStatement: TypeAlias = "Callable[[asyncpg.connection.LoggedQuery], None]"
_Session: TypeAlias = "asyncpg.Connection[asyncpg.Record]"

# PostgreSQL is away or full, so the same call may work later.
OUTAGES = (
    OSError,
    asyncpg.PostgresConnectionError,
    asyncpg.OperatorInterventionError,
    asyncpg.InsufficientResourcesError,
    asyncpg.TransactionRollbackError,
    asyncpg.IdleInTransactionSessionTimeoutError,
    asyncpg.ObjectNotInPrerequisiteStateError,
)

# A lost connection, a refused login, read-only, a deadlock, out of resources, a lock or statement
# timeout, and the server's own faults.
_TROUBLE_CODES = re.compile(r"25006|25P0[34]|(08|28|3D|40|53|55|57|58|XX)...")

_MIGRATIONS = Path(__file__).with_name("migrations")


def is_trouble(error: Exception) -> bool:
    """The database is at fault, and not what was asked of it."""
    if isinstance(error, asyncpg.PostgresError):
        return _TROUBLE_CODES.fullmatch(getattr(error, "sqlstate", "")) is not None
    is_driver_error = isinstance(error, (asyncpg.InterfaceError, asyncpg.InternalClientError))
    return isinstance(error, OSError) or (is_driver_error and not isinstance(error, ValueError))


@asynccontextmanager
async def open_database(
    url: str,
    *,
    longest_idle_seconds: int = 0,
    prepares_statements: bool = True,
    note_statement: "NoteStatement | None" = None,
) -> AsyncIterator[Pool]:
    """Connects, and applies the migrations that the database has not had yet."""
    pool = await _connect(url, longest_idle_seconds, prepares_statements, note_statement)
    try:
        async with pool.acquire() as connection, connection.transaction():
            await _migrate(connection)
        yield pool
    finally:
        pool.terminate()


async def _connect(
    url: str,
    longest_idle_seconds: int,
    prepares_statements: bool,
    note_statement: "NoteStatement | None",
) -> Pool:
    async def set_up(con: _Session) -> None:
        # Whatever locks and then reads needs read committed, which a server may not default to.
        # And if this process freezes, its transactions must not keep their locks.
        await con.execute(f"""
            set default_transaction_isolation = 'read committed';
            set timezone = 'UTC';
            set idle_in_transaction_session_timeout = {longest_idle_seconds * 1000}
        """)
        if note_statement:
            con.add_query_logger(note_statement)

    try:
        return await asyncpg.create_pool(
            url,
            min_size=1,
            max_size=5,
            timeout=5,
            command_timeout=60,
            statement_cache_size=100 if prepares_statements else 0,
            init=set_up,
            reset=_keep_session,
        )
    except (OSError, ValueError, asyncpg.PostgresError) as error:
        message = f"Cannot open the database at STOA_RECOMMENDATIONS_DATABASE_URL: {error}"
        raise SetupError(message) from error


@asynccontextmanager
async def transaction(pool: Pool) -> AsyncIterator[Connection]:
    try:
        async with pool.acquire() as connection, connection.transaction():
            yield connection
    except asyncpg.ReadOnlySQLTransactionError:
        # After a failover, only a new connection finds the new primary.
        await pool.expire_connections()
        raise


async def _keep_session(_connection: object) -> None:
    """Nothing here changes a session, so the pool need not spend a round trip to reset one."""


async def _migrate(connection: Connection) -> None:
    # Instances may start together.
    await connection.execute("select pg_advisory_xact_lock(hashtext('migrations'))")
    await connection.execute("create table if not exists migrations (name text primary key)")
    applied = {row["name"] for row in await connection.fetch("select name from migrations")}
    known = _read_migrations()
    if unknown := applied - known.keys():
        raise SetupError(
            "The database was written by a newer Stoa: this release lacks the migration "
            f"{min(unknown)}. Upgrade Stoa, or restore a backup from before the upgrade."
        )
    for name in sorted(known.keys() - applied):
        await connection.execute(known[name])
        await connection.execute("insert into migrations (name) values ($1)", name)


def _read_migrations() -> dict[str, str]:
    return {file.stem: file.read_text("utf-8") for file in _MIGRATIONS.glob("*.sql")}
