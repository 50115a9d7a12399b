package pages

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
)

// script is a program that starts a job like an earlier one, waits for it, and loads and prints its result.
type script struct {
	shell
	invocation
	job *task.Job
}

// literal writes text as a string of both Python and R.
func literal(text string) string { return strconv.Quote(export.Printable(text)) }

// printed lists the fields of the job that hold its figures, as literals.
func (s script) printed() string {
	var names []string
	for _, name := range viewOf(s.job.Kind).printed {
		names = append(names, literal(name))
	}
	return strings.Join(names, ", ")
}

// result names the file that each run has, and says what it holds.
func (s script) result() (name, comment string) {
	if s.job.HasDensity() {
		return "density", "the masses, in the inputs' shape"
	}
	return "barycenter", "an atom to a row, with its mass last"
}

func (s script) matrixComment() string {
	return "# " + export.Quantities(s.job, export.CostOf(s.job))[0].Title() + " of each pair"
}

func (s script) python() string {
	var lines []string
	if s.job.HasBarycenters() {
		lines = append(lines, "import io")
	}
	if s.guarded {
		lines = append(lines, "import os")
	}
	lines = append(lines,
		"import numpy as np",
		"import requests",
		"",
		"site = "+literal(s.origin),
		`api = site + "/api/v1/jobs"`,
		"session = requests.Session()")
	if s.guarded {
		lines = append(lines, `session.headers["Authorization"] = "Bearer " + os.environ["BARYCENTER_TOKEN"]`)
	}
	lines = append(lines, s.pythonRequest()...)
	lines = append(lines,
		`while job["status"] in ("queued", "running"):`,
		`    job = session.get(f"{api}/{job['id']}?wait=60").json()`,
		`assert job["status"] == "succeeded", job`,
		`print(f"{site}/jobs/{job['id']}")`)
	if s.printed() != "" {
		lines = append(lines, "for field in ["+s.printed()+"]:", "    print(field, job.get(field))")
	}
	lines = append(lines, s.pythonResult()...)
	lines = append(lines, "print(result)")
	return strings.Join(lines, "\n")
}

func (s script) pythonRequest() []string {
	var options, files []string
	for _, option := range s.options {
		options = append(options, literal(option.Name)+": "+literal(option.Value))
	}
	for _, file := range s.files {
		part := fmt.Sprintf(`(%q, (%s, open(%s, "rb")))`, file.field, literal(file.name), literal(file.path))
		files = append(files, part)
	}
	data := "options = {" + strings.Join(options, ", ") + "}"
	if files == nil {
		return []string{data, "job = session.post(api + " + literal(s.route) + ", data=options).json()"}
	}
	return []string{
		data,
		"files = [" + strings.Join(files, ",\n         ") + "]",
		"job = session.post(api, data=options, files=files).json()",
	}
}

func (s script) pythonResult() []string {
	name, comment := s.result()
	load := func(query string) string {
		return `np.load(io.BytesIO(session.get(f"{api}/{job['id']}/` + name + `.npy` + query + `").content))`
	}
	switch {
	case !s.job.HasBarycenters():
		return []string{s.matrixComment(), `result = np.array(job["matrix"])`}
	case s.job.Kind.Traits().HasBest:
		return []string{"# " + capitalise(comment), "result = " + load("")}
	default:
		return []string{
			"# For each run, " + comment,
			"result = [" + load("?run={run}"),
			`          for run in range(len(job["runs"]))]`,
		}
	}
}

func (s script) r() string {
	lines := []string{"library(httr)", "", "site <- " + literal(s.origin), `api <- paste0(site, "/api/v1/jobs")`}
	if s.guarded {
		lines = append(lines,
			`set_config(add_headers(Authorization = paste("Bearer", Sys.getenv("BARYCENTER_TOKEN"))))`)
	}
	lines = append(lines,
		`parsed <- function(answer) content(answer, type = "application/json", simplifyVector = TRUE)`)
	lines = append(lines, s.rRequest()...)
	lines = append(lines,
		`while (job$status %in% c("queued", "running"))`,
		`  job <- parsed(GET(paste0(api, "/", job$id, "?wait=60")))`,
		`if (job$status != "succeeded") stop(job$status, " ", job$detail, job$error)`,
		`writeLines(paste0(site, "/jobs/", job$id))`)
	if s.printed() != "" {
		lines = append(lines, "print(job[intersect(c("+s.printed()+"), names(job))])")
	}
	lines = append(lines, s.rResult()...)
	return strings.Join(lines, "\n")
}

func (s script) rRequest() []string {
	var parts []string
	for _, option := range s.options {
		parts = append(parts, option.Name+" = "+literal(option.Value))
	}
	for _, file := range s.files {
		parts = append(parts, file.field+" = upload_file("+literal(file.path)+")")
	}
	address := "api"
	if s.route != "" {
		address = "paste0(api, " + literal(s.route) + ")"
	}
	return []string{
		"body <- list(" + strings.Join(parts, ",\n             ") + ")",
		"job <- parsed(POST(" + address + ", body = body))",
	}
}

func (s script) rResult() []string {
	if !s.job.HasBarycenters() {
		return []string{s.matrixComment(), "result <- job$matrix", "print(result)"}
	}
	name, comment := s.result()
	read := "read.csv(text = text)"
	if s.job.HasDensity() {
		read = "unname(as.matrix(read.csv(text = text, header = FALSE)))"
	}
	if export.AreVolumes(s.job.Inputs) {
		comment = "the masses, with the rows of one plane after another"
	}
	lines := []string{
		"# " + capitalise(comment),
		"fetch <- function(run) {",
		`  text <- content(GET(paste0(api, "/", job$id, "/` + name + `.csv?run=", run)), "text")`,
		"  " + read,
		"}",
	}
	if s.job.Kind.Traits().HasBest {
		return append(lines, "result <- fetch(job$best)", "str(result)")
	}
	return append(lines, "result <- lapply(seq_len(nrow(job$runs)) - 1, fetch)", "str(result)")
}
