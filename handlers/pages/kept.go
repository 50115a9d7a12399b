package pages

import (
	"encoding/base64"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
)

// A browser empties a file input when it shows the form again. Without scripts, the files therefore travel back
// and forth in hidden fields, which leaves nothing on the server to clean up.

// mostKeptBytes leaves room, once encoded, under the limit on a form's text.
const mostKeptBytes = 8 << 20

func (f *jobForm) list(field string) *[]ingest.File {
	switch field {
	case testsField:
		return &f.Tests
	case jobs.CostMatrixField:
		return &f.CostMatrix
	default:
		return &f.Files
	}
}

// restoreFiles puts the kept files before the newly chosen ones, and drops the one whose button was pressed.
func (f *jobForm) restoreFiles() {
	for _, kept := range slices.Backward(f.Values["kept"]) {
		field, rest, _ := strings.Cut(kept, ":")
		encodedName, encodedData, _ := strings.Cut(rest, ":")
		name, nameErr := base64.StdEncoding.DecodeString(encodedName)
		data, dataErr := base64.StdEncoding.DecodeString(encodedData)
		if nameErr != nil || dataErr != nil {
			f.note(fault.New(fault.Malformed, filesField, "a file that was kept with the form is damaged; choose it again"))
			continue
		}
		*f.list(field) = slices.Insert(*f.list(field), 0, ingest.Bytes(strings.ToValidUTF8(string(name), "\ufffd"), data))
	}
	field, place, _ := strings.Cut(f.Values.Get("remove"), ":")
	if i, err := strconv.Atoi(place); err == nil && i >= 0 && i < len(*f.list(field)) {
		*f.list(field) = slices.Delete(*f.list(field), i, i+1)
	}
}

// keep returns the hidden field of each file, by its list. It returns nil if the files are too large to keep.
func (f *jobForm) keep() map[string][]string {
	kept, room := map[string][]string{}, int64(mostKeptBytes)
	for _, field := range []string{filesField, testsField, jobs.CostMatrixField} {
		for _, file := range *f.list(field) {
			data, err := readAtMost(file, room+1)
			if room -= int64(len(data) + len(file.Name)); err != nil || room < 0 {
				return nil
			}
			kept[field] = append(kept[field], field+":"+base64.StdEncoding.EncodeToString([]byte(file.Name))+":"+base64.StdEncoding.EncodeToString(data))
		}
	}
	return kept
}

func readAtMost(file ingest.File, limit int64) ([]byte, error) {
	content, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(io.LimitReader(content, limit))
}
