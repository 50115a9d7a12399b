package pages

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

// script is a program that starts a job like an earlier one, waits for it, and loads its result.
type script struct {
	shell
	job *jobs.Job
	// Without files, it reruns the job.
	invocation
}

func (sh shell) scripts(job *jobs.Job, in invocation, suffix string) []templates.Command {
	s := script{sh, job, in}
	return []templates.Command{{ID: "python" + suffix, Title: "With Python", Line: s.python()}, {ID: "r" + suffix, Title: "With R", Line: s.r()}}
}

// literal writes text as a string of both Python and R.
func literal(text string) string { return strconv.Quote(export.Printable(text)) }

func (s script) route() string {
	if s.files == nil {
		return literal("/" + s.job.ID + "/rerun?wait=3600")
	}
	return literal("?wait=3600")
}

// result names the file that each run has, and says what it holds.
func (s script) result() (name, comment string) {
	if s.job.HasDensity() {
		return "density", "the masses, in the inputs' shape"
	}
	return "barycenter", "an atom to a row, with its mass last"
}

// list formats each option, and then each file with the name of its part.
func (s script) list(option, file string) (options, files []string) {
	for _, field := range s.options {
		options = append(options, fmt.Sprintf(option, field.Name, literal(field.Value)))
	}
	for i, names := range [][]string{s.files, s.tests} {
		for _, name := range names {
			files = append(files, fmt.Sprintf(file, []string{filesField, testsField}[i], literal(name)))
		}
	}
	return options, files
}

func (s script) python() string {
	options, files := s.list("%q: %s", `(%q, (%[2]s, open(%[2]s, "rb")))`)
	lines := []string{"import io", "import numpy as np", "import requests", "", "api = " + literal(s.origin+"/api/v1/jobs"), "session = requests.Session()"}
	if s.guarded {
		lines = append(slices.Insert(lines, 1, "import os"), `session.headers["Authorization"] = "Bearer " + os.environ["BARYCENTER_TOKEN"]`)
	}
	lines = append(lines, "options = {"+strings.Join(options, ", ")+"}")
	arguments := "data=options"
	if files != nil {
		lines, arguments = append(lines, "files = ["+strings.Join(files, ",\n         ")+"]"), arguments+", files=files"
	}
	lines = append(lines, "job = session.post(api + "+s.route()+", "+arguments+").json()", `assert job["status"] == "succeeded", job`)
	name, comment := s.result()
	load := `np.load(io.BytesIO(session.get(f"{api}/{job['id']}/` + name + `.npy%s").content))`
	switch {
	case !s.job.HasBarycenters():
		lines = append(lines[1:], `result = np.array(job["matrix"])  # `+export.TermsOf(export.CostOf(s.job)).Symbol+" of each pair")
	case s.job.Kind.Traits().HasBest:
		lines = append(lines, "# "+capitalise(comment), "result = "+fmt.Sprintf(load, ""))
	default:
		lines = append(lines, "# For each run, "+comment, "result = ["+fmt.Sprintf(load, "?run={run}"), `          for run in range(len(job["runs"]))]`)
	}
	return strings.Join(lines, "\n")
}

func (s script) r() string {
	options, files := s.list("%s = %s", `%s = upload_file(%s)`)
	lines := []string{"library(httr)", "", "api <- " + literal(s.origin+"/api/v1/jobs")}
	if s.guarded {
		lines = append(lines, `set_config(add_headers(Authorization = paste("Bearer", Sys.getenv("BARYCENTER_TOKEN"))))`)
	}
	lines = append(lines, "body <- list("+strings.Join(append(options, files...), ",\n             ")+")",
		"job <- content(stop_for_status(POST(paste0(api, "+s.route()+"), body = body)), simplifyVector = TRUE)", `stopifnot(job$status == "succeeded")`)
	name, comment := s.result()
	load := `read.csv(text = content(GET(paste0(api, "/", job$id, "/` + name + `.csv%s)), "text"))`
	if s.job.HasDensity() {
		load = strings.TrimSuffix(load, ")") + ", header = FALSE)"
	}
	switch {
	case !s.job.HasBarycenters():
		lines = append(lines, "result <- job$matrix  # "+export.TermsOf(export.CostOf(s.job)).Symbol+" of each pair")
	case s.job.Kind.Traits().HasBest:
		lines = append(lines, "# "+capitalise(comment), "result <- "+fmt.Sprintf(load, `"`))
	default:
		lines = append(lines, "# For each run, "+comment, "result <- lapply(seq_len(nrow(job$runs)) - 1, function(run)", "  "+fmt.Sprintf(load, `?run=", run`)+")")
	}
	return strings.Join(lines, "\n")
}
