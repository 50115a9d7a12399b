package pages

import (
	"net/http"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

// shell writes the command lines that reproduce a job on one server.
type shell struct {
	origin  string
	guarded bool
}

func (s *Site) shell(r *http.Request) shell {
	scheme := "http"
	if r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https" {
		scheme = "https"
	}
	return shell{origin: scheme + "://" + r.Host, guarded: s.guarded}
}

// invocation is a job's request, in the terms that curl and the command line share.
type invocation struct {
	files, tests []string
	options      []jobs.Field
	output       string
	// costMatrix names its file, if the job has one.
	costMatrix string
}

func (sh shell) commands(job *jobs.Job) templates.Commands {
	asRead := invocation{files: []string{"inputs.json"}, output: "result.csv"}
	if len(job.Tests) > 0 {
		asRead.tests = []string{"tests.json"}
	}
	solving := job.Options
	solving.Options, solving.Name = jobs.Options{}.Options, job.Name
	asRead.options = solving.Fields()

	words := []string{sh.curl(), "-fsS"}
	for _, name := range slices.Concat(asRead.files, asRead.tests) {
		words = append(words, "-O", quote(sh.origin+jobPath(job)+"/"+name))
	}
	if job.Bins > 0 {
		asRead.costMatrix = jobs.CostMatrixField + ".npy"
		words = append(words, "-O", quote(sh.origin+resource(job, asRead.costMatrix)))
	}
	fetch := strings.Join(words, " ") + " &&\n"
	commands := templates.Commands{AsRead: []templates.Command{
		{ID: "curl", Title: "With curl", Line: fetch + sh.post(asRead)},
		{ID: "solve", Title: "With the command line", Line: fetch + solveLine(asRead)},
	}}
	if !fitsAsJSON(job) {
		commands.AsRead = []templates.Command{{ID: "curl", Title: "With curl", Line: sh.postTo("/"+job.ID+"/rerun", invocation{options: asRead.options})}}
	}
	commands.AsRead = append(commands.AsRead, sh.scripts(job, invocation{options: asRead.options}, "")...)
	if original, ok := originalInvocation(job); ok {
		commands.FromFiles = []templates.Command{
			{ID: "curl-files", Title: "With curl", Line: sh.post(original)},
			{ID: "solve-files", Title: "With the command line", Line: solveLine(original)},
		}
		commands.FromFiles = append(commands.FromFiles, sh.scripts(job, original, "-files")...)
	}
	return commands
}

// fitsAsJSON reports whether the inputs as text stay well within the default limits on a request.
func fitsAsJSON(job *jobs.Job) bool {
	const mostNumbers = 4_000_000
	numbers := 0
	for _, input := range slices.Concat(job.Inputs, job.Tests) {
		numbers += input.Atoms * (input.Dimension + 1)
	}
	return numbers <= mostNumbers
}

// originalInvocation names the files that the inputs were read from, if the job has kept them.
func originalInvocation(job *jobs.Job) (invocation, bool) {
	files, filesSafe := fileNames(job.Files)
	tests, testsSafe := fileNames(job.TestFiles)
	original := invocation{files: files, tests: tests, options: job.Options.Fields(), output: "result.png"}
	if job.Kind.Takes("labels") && !slices.ContainsFunc(job.Inputs, func(in jobs.Input) bool { return in.Label == "" }) {
		original.options = append(original.options, labelField("labels", job.Inputs))
	}
	if slices.ContainsFunc(job.Tests, func(test jobs.Input) bool { return test.Label != "" }) {
		original.options = append(original.options, labelField("test_labels", job.Tests))
	}
	return original, job.KeepsFiles() && filesSafe && testsSafe && job.Bins == 0
}

func fileNames(files []jobs.KeptFile) (names []string, safe bool) {
	for _, file := range files {
		// A name is the sender's own text, and must not make the line send a file from elsewhere on the disk, or the standard input.
		if name := file.Name; !filepath.IsLocal(name) || name == "-" || export.Printable(name) != name || strings.Contains("/"+path.Clean(name), "/.") {
			return nil, false
		}
		names = append(names, file.Name)
	}
	return names, true
}

func labelField(name string, inputs []jobs.Input) jobs.Field {
	labels := make([]string, len(inputs))
	for i, input := range inputs {
		labels[i] = input.Label
	}
	return jobs.Field{Name: name, Value: jobs.JoinList(labels)}
}

func (sh shell) curl() string {
	if sh.guarded {
		return `curl -H "Authorization: Bearer $BARYCENTER_TOKEN"`
	}
	return "curl"
}

func (sh shell) post(in invocation) string { return sh.postTo("", in) }

func (sh shell) postTo(route string, in invocation) string {
	words := []string{sh.curl()}
	for _, name := range in.files {
		words = append(words, "-F", quote("files=@"+curlFileName(name)))
	}
	for _, name := range in.tests {
		words = append(words, "-F", quote("tests=@"+curlFileName(name)))
	}
	if in.costMatrix != "" {
		words = append(words, "-F", jobs.CostMatrixField+"=@"+in.costMatrix)
	}
	for _, option := range in.options {
		// -F would read a file for a value that starts with @ or <, and cut one at a semicolon.
		flag := "--form-string"
		if plainWord.MatchString(option.Value) && option.Value[0] != '@' {
			flag = "-F"
		}
		words = append(words, flag, quote(option.Name+"="+option.Value))
	}
	return strings.Join(append(words, quote(sh.origin+"/api/v1/jobs"+route)), " ")
}

// curlFileName keeps curl from taking a comma or a semicolon in a name for its own syntax.
func curlFileName(name string) string {
	if !strings.ContainsAny(name, `,;"\ `) {
		return name
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name) + `"`
}

func solveLine(in invocation) string {
	words := []string{"barycenter solve"}
	for _, name := range in.files {
		if strings.HasPrefix(name, "-") {
			name = "./" + name
		}
		words = append(words, quote(name))
	}
	for _, name := range in.tests {
		words = append(words, "--tests="+quote(name))
	}
	if in.costMatrix != "" {
		words = append(words, "--cost-matrix="+in.costMatrix)
	}
	for _, option := range in.options {
		words = append(words, "--"+strings.ReplaceAll(option.Name, "_", "-")+"="+quote(option.Value))
	}
	return strings.Join(append(words, "-o", in.output), " ")
}

var plainWord = regexp.MustCompile(`^[[:alnum:]_./:@][[:alnum:]_./:@,+=-]*$`)

// quote makes text one word of a POSIX shell.
func quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(export.Printable(text), "'", `'\''`) + "'"
}
