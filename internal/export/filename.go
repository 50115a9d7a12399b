package export

import (
	"cmp"
	"fmt"
	"mime"
	"net/url"
	"strconv"
	"strings"
	"unicode"

	"github.com/barycenter/barycenter/internal/task"
)

// FileName names one of a job's files after the job. It keeps only the letters and digits of the job's name.
func FileName(job *task.Job, file string) string {
	const mostWords, mostLetters = 6, 40
	words := strings.FieldsFunc(job.Name, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	words = words[:min(len(words), mostWords)]
	title := fmt.Sprintf("%.*s", mostLetters, strings.Join(words, "-"))
	return cmp.Or(title, job.ID) + "-" + file
}

// Disposition returns the Content-Disposition of the file at an address, which names it after its job and the run that
// the address asks for. The kind is attachment, or inline for a file that a browser may also show.
func Disposition(kind string, job *task.Job, address *url.URL) string {
	_, file, _ := strings.Cut(address.Path, job.ID+"/")
	// inputs/3.csv is input-3.csv.
	file = strings.NewReplacer("s/", "-", "/", "-").Replace(file)
	if run, err := strconv.Atoi(address.Query().Get("run")); err == nil {
		file = fmt.Sprintf("run-%d-%s", run, file)
	}
	return mime.FormatMediaType(kind, map[string]string{"filename": FileName(job, file)})
}
