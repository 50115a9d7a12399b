package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/output"
)

// extensionOf returns a name's extension in lower case. That of NIfTI has two parts.
func extensionOf(name string) string {
	name = strings.ToLower(name)
	if strings.HasSuffix(name, export.NIfTIExtension) {
		return export.NIfTIExtension
	}
	return filepath.Ext(name)
}

// checkFile refuses a file that cannot be written. It comes before the solve, whose result would otherwise be lost.
func checkFile(name string, formats []string) error {
	if !slices.Contains(formats, extensionOf(name)) {
		return fmt.Errorf("cannot write %s; end its name in one of %s", name, strings.Join(formats, ", "))
	}
	_, err := os.Stat(name)
	existed := err == nil
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	if err := file.Close(); err != nil || existed {
		return err
	}
	return os.Remove(name)
}

// writeFile leaves an existing file as it is if the data cannot be encoded.
func writeFile(name string, write output.Writer) error {
	var encoded bytes.Buffer
	if err := write(&encoded); err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return os.WriteFile(name, encoded.Bytes(), 0o666)
}

// numbered turns m.csv into m-0.csv.
func numbered(name string, number int) string {
	end := len(name) - len(extensionOf(name))
	return fmt.Sprintf("%s-%d%s", name[:end], number, strings.ToLower(name[end:]))
}
