package pages

import (
	"fmt"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// shell writes the command lines that reproduce a job on one server.
type shell struct {
	// origin is the server's scheme and host.
	origin string
	// guarded tells that the server asks for a token.
	guarded bool
}

func (s *Site) shell(r *http.Request) shell {
	scheme := "http"
	if r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https" {
		scheme = "https"
	}
	return shell{origin: scheme + "://" + r.Host, guarded: s.guarded}
}

func (sh shell) commands(job *task.Job) templates.Commands {
	rerun := script{sh, rerunOf(job), job}
	commands := templates.Commands{AsRead: []templates.Command{
		{ID: "curl", Title: "With curl", Line: sh.post(rerun.invocation)},
		{ID: "python", Title: "With Python", Line: rerun.python()},
		{ID: "r", Title: "With R", Line: rerun.r()},
	}}
	// As JSON, an image or a volume would be a mere cloud of points.
	arePoints := task.SharedCanvas(job.Inputs) == nil && !export.AreVolumes(job.Inputs)
	if arePoints && fitsAsJSON(job) {
		solve := templates.Command{ID: "solve", Title: "With the command line", Line: sh.fetchAndSolve(job)}
		commands.AsRead = append(commands.AsRead, solve)
	}
	upload, possible := uploadOf(job)
	if !possible {
		return commands
	}
	fromFiles := script{sh, upload, job}
	commands.FilesNote = upload.note()
	commands.FromFiles = []templates.Command{
		{ID: "curl-files", Title: "With curl", Line: sh.post(upload)},
		{ID: "python-files", Title: "With Python", Line: fromFiles.python()},
	}
	// These two take a file without its folders.
	if !foldersTellTests(job) {
		commands.FromFiles = append(commands.FromFiles,
			templates.Command{ID: "r-files", Title: "With R", Line: fromFiles.r()},
			templates.Command{ID: "solve-files", Title: "With the command line", Line: solveLine(upload, job)})
	}
	return commands
}

// foldersTellTests reports whether only a folder such as test/ sets some of a job's files apart as tests.
func foldersTellTests(job *task.Job) bool {
	inFolder := func(file task.KeptFile) bool { return strings.Contains(file.Name, "/") }
	return len(job.Tests) > 0 && len(job.TestFiles) == 0 && slices.ContainsFunc(job.Files, inFolder)
}

// fetchAndSolve downloads the inputs as they were read, and solves them without the server.
func (sh shell) fetchAndSolve(job *task.Job) string {
	words := []string{sh.curl(), "--fail"}
	fetched := invocation{options: solvingOptions(job)}
	fetch := func(field, address string) {
		words = append(words, "-O", quote(sh.origin+address))
		fetched.files = append(fetched.files, sentFile{field: field, path: path.Base(address)})
	}
	fetch(filesField, jobPath(job)+"/inputs.json")
	if len(job.Tests) > 0 {
		fetch(testsField, jobPath(job)+"/tests.json")
	}
	if job.Bins > 0 {
		fetch(task.CostMatrixField, resource(job, task.CostMatrixField+".npy"))
	}
	return strings.Join(words, " ") + " &&\n" + solveLine(fetched, job)
}

// fitsAsJSON reports whether the inputs as text stay well within the default limits on a request.
func fitsAsJSON(job *task.Job) bool {
	const mostNumbers = 4_000_000
	numbers := 0
	for _, input := range slices.Concat(job.Inputs, job.Tests) {
		numbers += input.Atoms * (input.Dimension + 1)
	}
	return numbers <= mostNumbers
}

func (sh shell) curl() string {
	if sh.guarded {
		return `curl -sS -H "Authorization: Bearer $BARYCENTER_TOKEN"`
	}
	return "curl -sS"
}

// post prints the new job once it has ended, or after the longest wait that the API allows.
func (sh shell) post(in invocation) string {
	words := []string{sh.curl()}
	if len(in.files)+len(in.options) == 0 {
		words = append(words, "-X POST")
	}
	for _, file := range in.files {
		part := file.field + "=@" + curlFileName(file.path)
		// By itself, curl sends the last part of the path.
		if file.name != path.Base(file.path) {
			part += ";filename=" + curlFileName(file.name)
		}
		words = append(words, "-F", quote(part))
	}
	for _, option := range in.options {
		// -F would read a file for a value that starts with @ or <, and cut one at a semicolon.
		flag := "--form-string"
		if plainWord.MatchString(option.Value) && option.Value[0] != '@' {
			flag = "-F"
		}
		words = append(words, flag, quote(option.Name+"="+option.Value))
	}
	words = append(words, quote(sh.origin+"/api/v1/jobs"+in.route+"?wait=3600"))
	return strings.Join(words, " ")
}

// curlFileName keeps curl from taking a comma or a semicolon in a name for its own syntax.
func curlFileName(name string) string {
	if !strings.ContainsAny(name, `,;"\ `) {
		return name
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(name) + `"`
}

// solveLine writes the command that solves the job without a server.
func solveLine(in invocation, job *task.Job) string {
	words := []string{"barycenter solve"}
	flag := func(name, value string) string { return "--" + strings.ReplaceAll(name, "_", "-") + "=" + quote(value) }
	for _, file := range in.files {
		if file.field == filesField {
			words = append(words, quote(file.path))
		} else {
			words = append(words, flag(file.field, file.path))
		}
	}
	for _, option := range in.options {
		words = append(words, flag(option.Name, option.Value))
	}
	// A plainer name could be that of an input.
	output := fmt.Sprintf("result-%.6s", job.ID)
	words = append(words, "-o", output+".png", "-o", output+".csv")
	return strings.Join(words, " ")
}

// plainWord matches the text that a shell takes as it is.
var plainWord = regexp.MustCompile(`^[[:alnum:]_./:@][[:alnum:]_./:@,+=-]*$`)

// quote makes text one word of a POSIX shell.
func quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(export.Printable(text), "'", `'\''`) + "'"
}
