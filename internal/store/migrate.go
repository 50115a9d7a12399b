package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/rivermigrate"
)

//go:embed migrations
var migrations embed.FS

const versionTable = "schema_version"

// schema is one database's migrations: ours, and River's.
type schema struct {
	dialect goose.Dialect
	folder  string
	// tableExists counts the tables that are named $1.
	tableExists string
}

// refuseNewer only reads, so that a database from a newer release stays as it is.
func (s schema) refuseNewer(ctx context.Context, db *sql.DB) error {
	var tables, version int
	if err := db.QueryRowContext(ctx, s.tableExists, versionTable).Scan(&tables); err != nil {
		return fmt.Errorf("opening the database: %w", err)
	}
	if tables == 0 {
		return nil
	}
	const newestVersion = `SELECT coalesce(max(version_id), 0) FROM ` + versionTable
	if err := db.QueryRowContext(ctx, newestVersion).Scan(&version); err != nil {
		return fmt.Errorf("reading the schema's version: %w", err)
	}
	known, err := migrations.ReadDir(s.folder)
	if err != nil {
		return err
	}
	if version > len(known) {
		return fmt.Errorf("the database has schema version %d, from a newer release; this one knows version %d. "+
			"Upgrade barycenter, or restore a backup. Nothing was changed", version, len(known))
	}
	return nil
}

func (s schema) apply(ctx context.Context, db *sql.DB, queue riverdriver.Driver[*sql.Tx]) error {
	files, err := fs.Sub(migrations, s.folder)
	if err != nil {
		return err
	}
	ours, err := goose.NewProvider(s.dialect, db, files, goose.WithTableName(versionTable))
	if err != nil {
		return err
	}
	if _, err := ours.Up(ctx); err != nil {
		return fmt.Errorf("migrating the database: %w", err)
	}
	rivers, err := rivermigrate.New(queue, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if _, err := rivers.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("migrating the queue: %w", err)
	}
	return nil
}
