// Package archive lists the files in an archive with their sizes, so that too much can be refused before it is read.
package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Member is a regular file in an archive. Its name is as the archive has it, in any encoding.
type Member struct {
	Name string
	Size int64
	// Read takes no more memory than Size.
	Read func() ([]byte, error)
}

// Gunzip inflates data. It asks reserve for each size before it takes that memory, and gives it a negative size to
// hand bytes back. Limit is the most that reserve could grant.
func Gunzip(data []byte, limit int64, reserve func(size int64) error) ([]byte, error) {
	stream, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(err)
	}
	// The last four bytes are the size, unless the file is damaged, has several members or holds 4 GiB.
	const bestRatio = 1032
	stated := int64(binary.LittleEndian.Uint32(data[len(data)-4:]))
	reserved := stated <= bestRatio*int64(len(data)) && reserve(stated) == nil
	if reserved {
		if content, err := readExactly(stream, stated); err == nil {
			return content, nil
		}
		if err := cmp.Or(reserve(-stated), stream.Reset(bytes.NewReader(data))); err != nil {
			return nil, err
		}
	}
	// Counting takes no memory.
	size, err := io.Copy(io.Discard, io.LimitReader(stream, limit+1))
	if err := cmp.Or(err, stream.Reset(bytes.NewReader(data))); err != nil {
		return nil, damaged(err)
	}
	if err := reserve(size); err != nil {
		return nil, err
	}
	return readExactly(stream, size)
}

// readExactly reads on to the end, which has a checksum verified.
func readExactly(stream io.Reader, size int64) ([]byte, error) {
	content := make([]byte, size)
	if _, err := io.ReadFull(stream, content); err != nil {
		return nil, damaged(err)
	}
	if more, err := io.CopyN(io.Discard, stream, 1); more > 0 || !errors.Is(err, io.EOF) {
		return nil, damaged(cmp.Or(err, zip.ErrChecksum))
	}
	return content, nil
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
			size := int64(min(f.UncompressedSize64, 1<<62))
			members = append(members, Member{f.Name, size, func() ([]byte, error) { return inflate(f) }})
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
	defer stream.Close()
	return readExactly(stream, int64(f.UncompressedSize64))
}

// Tar lists the members of a tar file. It ends with the first that takes their sizes past limit, which has only a Size.
func Tar(data []byte, limit int64) ([]Member, error) {
	stream := tar.NewReader(bytes.NewReader(data))
	var members []Member
	byName := map[string]Member{}
	for {
		header, err := stream.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, damaged(err)
		}
		// tar stores a file that has several names once.
		if target, ok := byName[header.Linkname]; ok && header.Typeflag == tar.TypeLink {
			members = append(members, Member{header.Name, target.Size, target.Read})
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		limit -= header.Size
		if limit < 0 {
			return append(members, Member{Size: header.Size}), nil
		}
		content, err := io.ReadAll(stream)
		if err != nil {
			return nil, damaged(err)
		}
		members = append(members, Member{header.Name, header.Size, func() ([]byte, error) { return content, nil }})
		byName[header.Name] = members[len(members)-1]
	}
}

func damaged(err error) error {
	if errors.Is(err, zip.ErrAlgorithm) {
		return decode.Invalid("the archive uses a compression other than Deflate; " +
			"pack it again with the usual settings")
	}
	return decode.Invalid("the archive is damaged or cut off (%v); pack it again", err)
}
