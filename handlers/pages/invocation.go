package pages

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/internal/task"
)

// invocation is a request that reproduces a job, in the terms that every command and script shares.
type invocation struct {
	// route follows the API's path of the jobs.
	route   string
	files   []sentFile
	options []task.Field
}

// sentFile is a part of a form, which is read from a path on the user's disk and sent under a name.
type sentFile struct{ field, path, name string }

// solvingOptions leaves out those that say how to read files.
func solvingOptions(job *task.Job) []task.Field {
	solving := job.Options
	solving.Options = ingest.Options{}
	return solving.Fields()
}

// rerunOf sends only options. The server has the job's files, their labels, the way to read them and any cost matrix.
func rerunOf(job *task.Job) invocation {
	return invocation{route: "/" + job.ID + "/rerun", options: solvingOptions(job)}
}

// uploadOf sends the files that the inputs were read from. It is not possible unless their names tell where they are.
func uploadOf(job *task.Job) (upload invocation, possible bool) {
	var names []string
	for _, file := range slices.Concat(job.Files, job.TestFiles) {
		names = append(names, file.Name)
	}
	if !job.KeepsFiles() || job.Bins > 0 || slices.ContainsFunc(names, isUnsafePath) {
		return upload, false
	}
	for i, place := range legible.Numbered(names, numberedFile) {
		file := sentFile{field: filesField, path: place, name: names[i]}
		if i >= len(job.Files) {
			file.field = testsField
		}
		// These would be taken for a flag, the standard input or the home folder.
		if strings.IndexAny(place, "-~") == 0 {
			file.path = "./" + place
		}
		upload.files = append(upload.files, file)
	}
	upload.options = job.Options.Fields()
	if job.Kind.Takes("labels") {
		upload.options = append(upload.options, labelField("labels", job.Inputs)...)
		upload.options = append(upload.options, labelField("test_labels", job.Tests)...)
	}
	return upload, true
}

// isUnsafePath holds for a name that would make a command send a hidden file, or one from outside its folder. Whoever
// sent the job chose the names, so they cannot be trusted.
func isUnsafePath(name string) bool {
	isHidden := strings.Contains("/"+path.Clean(name), "/.")
	return !filepath.IsLocal(name) || isHidden || export.Printable(name) != name
}

// numberedFile names the nth file of a name as a browser would save it: data (2).csv.
func numberedFile(name string, n int) string {
	folder, base := path.Split(name)
	stem, _, _ := strings.Cut(base, ".")
	return fmt.Sprintf("%s%s (%d)%s", folder, stem, n, base[len(stem):])
}

// labelField gives the labels of the inputs, if any has one.
func labelField(name string, inputs []task.Input) []task.Field {
	labels := make([]string, len(inputs))
	for i, input := range inputs {
		labels[i] = input.Label
	}
	if strings.Join(labels, "") == "" {
		return nil
	}
	return []task.Field{{Name: name, Value: task.JoinList(labels)}}
}

// note says where the files must be.
func (in invocation) note() string {
	note := "Run these in the folder that holds the files."
	for _, file := range in.files {
		if path.Clean(file.path) != path.Clean(file.name) {
			return note + " Several had one name, so number them in the order in which they were sent: " +
				"the second " + file.name + " is read from " + file.path + "."
		}
	}
	return note
}
