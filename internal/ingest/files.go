package ingest

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/maruel/natural"
)

// File is a file of any format.
type File struct {
	// Name may be a path with forward slashes. The folder that holds the file is then its class label.
	Name string
	Open func() (io.ReadCloser, error)
}

// Bytes returns a file that is already in memory.
func Bytes(name string, data []byte) File {
	return File{Name: name, Open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }}
}

// Paths returns the named files, and those under the named folders in natural order.
func Paths(paths []string, limits Limits) ([]File, error) {
	limits = limits.withDefaults()
	var files []File
	for _, root := range paths {
		found, err := filesUnder(root, limits)
		if err != nil {
			return nil, inFile(root, err)
		}
		if files = append(files, found...); len(files) > limits.Files {
			return nil, limits.tooManyFiles()
		}
	}
	return files, nil
}

func filesUnder(root string, limits Limits) ([]File, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, wrong("it cannot be opened: %v", cause(err))
	}
	absolute, err := filepath.Abs(root)
	if err != nil {
		return nil, err
	}
	folder, base := os.DirFS(root), filepath.Base(absolute)
	if !info.IsDir() {
		return []File{{Name: base, Open: func() (io.ReadCloser, error) { return os.Open(absolute) }}}, nil
	}
	var files []File
	var walk fs.WalkDirFunc
	walk = func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case isClutter(name) && entry.IsDir():
			return fs.SkipDir
		case isClutter(name) || entry.IsDir():
			return nil
		case len(files) == limits.Files:
			return limits.tooManyFiles()
		}
		target, err := fs.Stat(folder, name)
		if err != nil {
			return err
		}
		if target.IsDir() {
			// The system ends a loop of links with an error.
			return fs.WalkDir(folder, name, walk)
		}
		if target.Mode().IsRegular() {
			files = append(files, File{Name: path.Join(base, name), Open: func() (io.ReadCloser, error) { return folder.Open(name) }})
		}
		return nil
	}
	if err := fs.WalkDir(folder, ".", walk); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, wrong("the folder has no files")
	}
	sortNaturally(files, func(f File) string { return f.Name })
	return files, nil
}

// sortNaturally puts 2.png before 10.png, and keeps the files of a folder together.
func sortNaturally[T any](files []T, name func(T) string) {
	slices.SortStableFunc(files, func(a, b T) int {
		return slices.CompareFunc(strings.Split(strings.ToLower(name(a)), "/"), strings.Split(strings.ToLower(name(b)), "/"), natural.Compare)
	})
}

var (
	junk   = regexp.MustCompile(`(?i)(^|/)((__MACOSX|\.DS_Store|Thumbs\.db|desktop\.ini)(/|$)|\._|~\$)`)
	hidden = regexp.MustCompile(`(^|/)\.[^/]`)
)

// isJunk reports whether a path is one that file managers and editors leave behind.
func isJunk(name string) bool { return junk.MatchString(name) }

// isClutter reports whether to pass over a path that was found in a folder or an archive.
func isClutter(name string) bool { return isJunk(name) || hidden.MatchString(name) }

// folderLabel returns the name of the folder that holds a file, if there is one.
func folderLabel(name string) string {
	if folder := path.Base(path.Dir(name)); folder != "." && folder != "/" {
		return folder
	}
	return ""
}

// cause strips the path, which the message names already, from an error of the file system.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
