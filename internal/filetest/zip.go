package filetest

import (
	"archive/zip"
	"io"
	"slices"
	"strings"
)

// Zip returns an archive of files, whose names and contents are given in turn.
func Zip(files ...string) string {
	var data strings.Builder
	archive := zip.NewWriter(&data)
	// A Builder takes every write.
	for file := range slices.Chunk(files, 2) {
		member, _ := archive.Create(file[0])
		_, _ = io.WriteString(member, file[1])
	}
	_ = archive.Close()
	return data.String()
}
