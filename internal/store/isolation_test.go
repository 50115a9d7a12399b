package store_test

import (
	"context"
	"database/sql"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

func TestTheDatabasesDefaultIsolationDoesNotMatter(t *testing.T) {
	t.Parallel()
	for _, level := range []string{"repeatable read", "serializable"} {
		t.Run(level, func(t *testing.T) {
			database := storetest.Postgres(t)
			setDefaultIsolation(t, database, level)
			db := database.Open(t)

			// A trigger sees the level of River's own statements too.
			execute(t, db, `CREATE TABLE levels (level TEXT);
				CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
					'BEGIN INSERT INTO levels VALUES (current_setting(''transaction_isolation'')); RETURN NULL; END';
				CREATE TRIGGER note AFTER INSERT OR UPDATE OR DELETE ON river_job EXECUTE FUNCTION note()`)
			next := fetch(t, db)
			create(t, db, newJob("a"))
			check(t, db.Finish(t.Context(), claim(t, db, next()), store.Succeeded, "", nil))
			all, others := count(t, db, "levels"), count(t, db, "levels WHERE level <> 'read committed'")
			if all < 3 || others > 0 {
				t.Errorf("%d of the queue's %d writes ran at another level", others, all)
			}
			checkAtOnce(t, db.Check)
		})
	}
}

func setDefaultIsolation(t *testing.T, database storetest.Database, level string) {
	address, err := url.Parse(database.URL)
	check(t, err)
	admin, err := sql.Open("pgx", database.URL)
	check(t, err)
	defer admin.Close()
	name := strings.TrimPrefix(address.Path, "/")
	statement := fmt.Sprintf(`ALTER DATABASE %s SET default_transaction_isolation = '%s'`, name, level)
	_, err = admin.ExecContext(t.Context(), statement)
	check(t, err)
}

func checkAtOnce(t *testing.T, write func(context.Context) error) {
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for range 20 {
				if err := write(t.Context()); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	group.Wait()
}
