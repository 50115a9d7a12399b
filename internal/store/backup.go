package store

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
)

// BackUpSQLite writes a consistent copy of the database in a folder, which may be in use, to a new file.
func BackUpSQLite(ctx context.Context, folder, target string) error {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(folder, SQLiteFile)); err != nil {
		return fmt.Errorf("there is no database to copy; name its folder with --data: %w", err)
	}
	// SQLite fills an empty file, and leaves it to us to make sure that it is new and private.
	backup, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer backup.Close()
	db, err := sql.Open("sqlite", sqliteURL(folder))
	if err != nil {
		return err
	}
	defer db.Close()
	if _, err := db.ExecContext(ctx, `VACUUM INTO $1`, target); err != nil {
		_ = os.Remove(target) // The first error is the one that tells.
		return fmt.Errorf("copying the database: %w", err)
	}
	return backup.Sync()
}
