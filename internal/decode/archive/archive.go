// Package archive lists the files in an archive with their sizes, so that too much can be refused before it is read.
package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
)

// Member is a regular file in an archive. Its name has forward slashes.
type Member struct {
	Name string
	Size int64
	// Read takes no more memory than Size.
	Read func() ([]byte, error)
}

// Gzip returns the one member, which has no name, and counts at most limit + 1 bytes of it. It inflates twice: the
// file states no size that can be trusted, and counting takes no memory.
func Gzip(data []byte, limit int64) (Member, error) {
	stream, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return Member{}, damaged(err)
	}
	size, err := io.Copy(io.Discard, io.LimitReader(stream, limit+1))
	if err = cmp.Or(err, stream.Reset(bytes.NewReader(data))); err != nil {
		return Member{}, damaged(err)
	}
	return Member{Size: size, Read: func() ([]byte, error) {
		content := make([]byte, size)
		_, err := io.ReadFull(stream, content)
		return content, err
	}}, nil
}

// Zip lists the members of a ZIP file.
func Zip(data []byte) ([]Member, error) {
	index, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	var members []Member
	for _, f := range index.File {
		if f.Mode().IsRegular() && !strings.HasSuffix(f.Name, `\`) {
			members = append(members, Member{memberName(f.Name), int64(min(f.UncompressedSize64, 1<<62)), func() ([]byte, error) { return inflate(f) }})
		}
	}
	return members, nil
}

func inflate(f *zip.File) ([]byte, error) {
	const encrypted = 1
	if f.Flags&encrypted != 0 {
		return nil, decode.Invalid("the archive has a password; pack it again without one")
	}
	stream, err := f.Open()
	if err != nil {
		return nil, damaged(err)
	}
	// Reading on to the end has the checksum verified.
	data := bytes.NewBuffer(make([]byte, 0, f.UncompressedSize64+bytes.MinRead))
	if _, err = data.ReadFrom(stream); cmp.Or(err, stream.Close()) != nil {
		return nil, damaged(err)
	}
	return data.Bytes(), nil
}

// Tar lists the members of a tar file. It ends with the first that takes their sizes past limit, which has only a Size.
func Tar(data []byte, limit int64) ([]Member, error) {
	stream := tar.NewReader(bytes.NewReader(data))
	var members []Member
	for {
		header, err := stream.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, damaged(err)
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		if limit -= header.Size; limit < 0 {
			return append(members, Member{Size: header.Size}), nil
		}
		content, err := io.ReadAll(stream)
		if err != nil {
			return nil, damaged(err)
		}
		members = append(members, Member{memberName(header.Name), header.Size, func() ([]byte, error) { return content, nil }})
	}
}

func damaged(err error) error {
	if errors.Is(err, zip.ErrAlgorithm) {
		return decode.Invalid("the archive uses a compression other than Deflate; pack it again with the usual settings")
	}
	return decode.Invalid("the archive is damaged or cut off (%v); pack it again", err)
}

// memberName undoes the backslashes and the DOS code page of archives made on Windows.
func memberName(name string) string {
	if !utf8.ValidString(name) {
		if decoded, err := charmap.CodePage437.NewDecoder().String(name); err == nil {
			name = decoded
		}
	}
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), "/")
}
