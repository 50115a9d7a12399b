package unpack

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// File is a file of any format.
type File struct {
	// Name may be a path with forward slashes. The folder that holds the file is then its class label.
	Name string
	Open func() (io.ReadCloser, error)
}

// Bytes returns a file that is already in memory.
func Bytes(name string, data []byte) File {
	open := func() (io.ReadCloser, error) { return memoryFile{bytes.NewReader(data), data}, nil }
	return File{Name: name, Open: open}
}

// InMemory returns the content of a file that Bytes made.
func (f File) InMemory() (data []byte, ok bool) {
	stream, err := f.Open()
	if err != nil {
		return nil, false
	}
	held, ok := stream.(memoryFile)
	return held.data, stream.Close() == nil && ok
}

// memoryFile spares Read a copy.
type memoryFile struct {
	*bytes.Reader
	data []byte
}

func (memoryFile) Close() error { return nil }

// Paths returns the named files, and those under the named folders in natural order.
func Paths(paths []string, limits model.Limits) ([]File, error) {
	limits = limits.WithDefaults()
	var files []File
	for _, root := range paths {
		found, err := filesUnder(root, limits)
		if err != nil {
			return nil, decode.InFile(root, err)
		}
		files = append(files, found...)
		if len(files) > limits.Files {
			return nil, limits.TooManyFiles()
		}
	}
	return files, nil
}

func filesUnder(root string, limits model.Limits) ([]File, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, decode.Invalid("it cannot be opened: %v", cause(err))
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
			return limits.TooManyFiles()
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
			open := func() (io.ReadCloser, error) { return folder.Open(name) }
			files = append(files, File{Name: path.Join(base, name), Open: open})
		}
		return nil
	}
	if err := fs.WalkDir(folder, ".", walk); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, decode.Invalid("the folder has no files")
	}
	decode.SortNaturally(files, func(f File) string { return f.Name })
	return files, nil
}

var (
	// junk is what file managers and editors leave behind.
	junk   = regexp.MustCompile(`(?i)(^|/)((__MACOSX|\.DS_Store|Thumbs\.db|desktop\.ini)(/|$)|\._|~\$)`)
	hidden = regexp.MustCompile(`(^|/)\.[^/]`)
)

// isClutter reports whether to pass over a path that was found in a folder or an archive.
func isClutter(name string) bool { return junk.MatchString(name) || hidden.MatchString(name) }

// cause strips the path, which the message names already, from an error of the file system.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// read returns at most so many bytes, unless they are in memory already.
func (f File) read(limit int64) ([]byte, error) {
	stream, err := f.Open()
	if err != nil {
		return nil, decode.Invalid("it cannot be opened: %v", cause(err))
	}
	var size int64
	switch stream := stream.(type) {
	case memoryFile:
		return stream.data, nil
	case fs.File:
		if info, err := stream.Stat(); err == nil {
			size = min(info.Size(), limit)
		}
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(stream, limit))
	return data.Bytes(), cmp.Or(err, stream.Close())
}
