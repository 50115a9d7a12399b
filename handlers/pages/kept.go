package pages

import (
	"cmp"
	"encoding/base64"
	"hash/crc32"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

// A browser empties a file input when it shows the form again. Without scripts, the files therefore travel back
// and forth in hidden fields, which leaves nothing on the server to clean up.

// mostKeptBytes leaves room, once encoded, under the limit on a form's text.
const mostKeptBytes = 8 << 20

var fileFields = []string{filesField, testsField, task.CostMatrixField}

func (f *jobForm) list(field string) *[]ingest.File {
	switch field {
	case testsField:
		return &f.Tests
	case task.CostMatrixField:
		return &f.CostMatrix
	default:
		return &f.Files
	}
}

// fileKey is the value of a file's Remove button.
func fileKey(field string, id int) string { return field + ":" + strconv.Itoa(id) }

// restoreFiles puts the kept files before the newly chosen ones, gives each its id, and drops the one whose button was
// pressed.
func (f *jobForm) restoreFiles() {
	choseMatrix := len(f.CostMatrix) > 0 && !f.scripted()
	for _, kept := range slices.Backward(f.Values["kept"]) {
		field, id, file, ok := decodeKept(kept)
		if !ok {
			const damaged = "a file that was kept with the form is damaged; choose it again"
			f.note(fault.New(fault.Malformed, filesField, damaged))
			continue
		}
		files := f.list(field)
		*files = slices.Insert(*files, 0, file)
		f.ids[field] = slices.Insert(f.ids[field], 0, id)
	}
	f.identifyFiles()
	removed := f.Values.Get("remove")
	for _, field := range fileFields {
		pressed := slices.IndexFunc(f.ids[field], func(id int) bool { return fileKey(field, id) == removed })
		if pressed >= 0 {
			f.drop(field, pressed)
		}
	}
	f.followCostMatrix(choseMatrix)
}

func (f *jobForm) drop(field string, i int) {
	files := f.list(field)
	*files = slices.Delete(*files, i, i+1)
	f.ids[field] = slices.Delete(f.ids[field], i, i+1)
}

// identifyFiles gives an id to each file that has none: the script's, or else one from its name, so that a file which
// has to be chosen again finds what was typed beside it.
func (f *jobForm) identifyFiles() {
	taken := map[int]bool{}
	for _, field := range fileFields {
		for _, id := range f.ids[field] {
			taken[id] = true
		}
	}
	for _, field := range fileFields {
		sent := strings.Split(f.Values.Get(field+"-ids"), ",")
		files := *f.list(field)
		newFiles := files[len(f.ids[field]):]
		for i, file := range newFiles {
			id, err := strconv.Atoi(sent[min(i, len(sent)-1)])
			if err != nil {
				// 30 bits fit an int on every platform, with room to count on.
				id = int(crc32.ChecksumIEEE([]byte(file.Name)) >> 2)
			}
			for taken[id] {
				id++
			}
			taken[id] = true
			f.ids[field] = append(f.ids[field], id)
		}
	}
}

// keep returns the hidden field of each file, by its list. It returns nil if the files are too large to keep.
func (f *jobForm) keep() map[string][]string {
	kept := map[string][]string{}
	room := int64(mostKeptBytes)
	encode := base64.StdEncoding.EncodeToString
	for _, field := range fileFields {
		for i, file := range *f.list(field) {
			data, err := readAtMost(file, room+1)
			room -= int64(len(data) + len(file.Name))
			if err != nil || room < 0 {
				return nil
			}
			value := fileKey(field, f.ids[field][i]) + ":" + encode([]byte(file.Name)) + ":" + encode(data)
			kept[field] = append(kept[field], value)
		}
	}
	return kept
}

// decodeKept reads a hidden field of the form "list:id:name:data", whose last two parts are in base64.
func decodeKept(kept string) (field string, id int, file ingest.File, ok bool) {
	parts := strings.Split(kept, ":")
	if len(parts) != 4 || !slices.Contains(fileFields, parts[0]) {
		return "", 0, file, false
	}
	id, idErr := strconv.Atoi(parts[1])
	name, nameErr := base64.StdEncoding.DecodeString(parts[2])
	data, dataErr := base64.StdEncoding.DecodeString(parts[3])
	file = ingest.Bytes(strings.ToValidUTF8(string(name), "\ufffd"), data)
	return parts[0], id, file, cmp.Or(idErr, nameErr, dataErr) == nil
}

func readAtMost(file ingest.File, limit int64) ([]byte, error) {
	content, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(io.LimitReader(content, limit))
}
