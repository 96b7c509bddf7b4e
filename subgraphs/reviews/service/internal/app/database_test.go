package app_test

import (
	"testing"

	"stoa/reviews/internal/database"
)

func TestASessionIgnoresTheServersIsolationAndCanDoWithoutNamedStatements(t *testing.T) {
	s := prepare(t)
	admin := s.database()
	must(admin.Exec(t.Context(), "alter database "+admin.Config().Database+" set default_transaction_isolation = serializable"))
	pool := must(database.Open(t.Context(), database.Options{URL: s.settings().DatabaseURL, PoolSize: 1}))
	defer pool.Close()
	var isolation string
	var named int
	check(pool.QueryRow(t.Context(), `select current_setting($1), count(*) from pg_prepared_statements`,
		"transaction_isolation").Scan(&isolation, &named))
	equal(t, "isolation", isolation, "read committed")
	equal(t, "named statements", named, 0)
}

func TestAStatementThatAMigrationOutdatedIsAShortOutage(t *testing.T) {
	s := prepare(t)
	pool := must(database.Open(t.Context(), database.Options{URL: s.settings().DatabaseURL, PoolSize: 1, PreparesStatements: true}))
	defer pool.Close()
	read := func() error { return pool.QueryRow(t.Context(), "select id from notes").Scan(new(int)) }
	must(pool.Exec(t.Context(), "create table notes as select 1 as id"))
	check(read())
	must(s.database().Exec(t.Context(), "alter table notes alter id type bigint"))
	equal(t, "an outage", database.IsOutage(read()), true)
	equal(t, "the next read", read(), nil)
}

func TestReviewsAreWrittenAndPublishedWithoutNamedStatements(t *testing.T) {
	s := prepare(t)
	s.startNATS()
	s.run(map[string]string{"STOA_DATABASE_PREPARED_STATEMENTS": "false"})
	s.write("ana", "tent", 4)
	event, _ := s.broker().ratingChanged("tent", 1)
	equal(t, "sum", event.GetSum(), 4)
}
