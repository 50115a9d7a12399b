package pages

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/templates"
)

// jobView is a job, and the choices that its page's query makes. A choice that is out of range is ignored.
type jobView struct {
	site  *Site
	job   *task.Job
	kind  kindView
	query url.Values
	// run is the index of the run that the page is about, or noRun.
	run      int
	colormap string
	tone     render.Tone
}

const (
	noRun   = -1
	noInput = -1
)

func (s *Site) jobView(job *task.Job, query url.Values) jobView {
	v := jobView{
		site:  s,
		job:   withDistinctNames(job),
		kind:  viewOf(job.Kind),
		query: query,
		run:   noRun,
		tone:  render.Linear,
	}
	if colormap := query.Get("colormap"); slices.Contains(render.Colormaps(), render.Colormap(colormap)) {
		v.colormap = colormap
	}
	if query.Get("tone") == string(render.Crisp) && v.hasTones() {
		v.tone = render.Crisp
	}
	if job.Ended() && len(job.Runs) > 0 {
		v.run = v.index("run", len(job.Runs), v.defaultRun())
	}
	return v
}

// defaultRun is the one that the page is about unless the query names another.
func (v jobView) defaultRun() int {
	switch {
	case v.query.Has("column"):
		return v.frameAtSliders()
	case v.job.Best != nil:
		return *v.job.Best
	default:
		return len(v.job.Runs) / 2
	}
}

func (v jobView) cost() measure.Cost { return export.CostOf(v.job) }

func (v jobView) dimension() int { return v.job.Inputs[0].Dimension }

// hasBest reports whether the job's runs are rival answers to one problem, and not frames, classes or clusters.
func (v jobView) hasBest() bool { return v.job.Kind.Traits().HasBest }

func (s *Site) job(w http.ResponseWriter, r *http.Request, job *task.Job) {
	v := s.jobView(job, r.URL.Query())
	if !job.Ended() {
		show(w, r, http.StatusOK, templates.LivePage(v.live()))
		return
	}
	page := templates.FinishedJob{Head: head(job), Inputs: v.inputs(), Runs: v.runs(), Downloads: v.downloads()}
	page.Head.List = listPlace(r)
	page.Commands = s.shell(r).commands(job)
	hasResult := job.Status == task.Succeeded || v.run != noRun
	if hasResult {
		v.kind.fill(v, &page)
	} else if job.Status == task.Cancelled {
		page.Lead = &templates.Lead{
			Verdict:  "No result",
			Sentence: "The job was stopped before it had one. Its inputs are kept, so you can run it again.",
		}
	}
	show(w, r, http.StatusOK, templates.JobPage(page))
}

// withDistinctNames returns a copy of a job, in which inputs or tests of one name are numbered.
func withDistinctNames(job *task.Job) *task.Job {
	numbered := func(inputs []task.Input) []task.Input {
		inputs = slices.Clone(inputs)
		names := make([]string, len(inputs))
		for i, input := range inputs {
			names[i] = input.Name
		}
		for i, name := range legible.Distinct(names) {
			inputs[i].Name = name
		}
		return inputs
	}
	shown := *job
	shown.Inputs, shown.Tests = numbered(job.Inputs), numbered(job.Tests)
	return &shown
}

// index reads a parameter of the query as a place in a list of the given length.
func (v jobView) index(name string, length, fallback int) int {
	if i, err := strconv.Atoi(v.query.Get(name)); err == nil && i >= 0 && i < length {
		return i
	}
	return fallback
}

// link returns the URL of this page with one choice changed, or taken back if value is empty.
func (v jobView) link(name, value, anchor string) string {
	query := maps.Clone(v.query)
	query.Set(name, value)
	if value == "" {
		query.Del(name)
	}
	return (&url.URL{Path: jobPath(v.job), RawQuery: query.Encode(), Fragment: anchor}).String()
}

// without returns the view with some of its query's choices taken back.
func (v jobView) without(names ...string) jobView {
	v.query = maps.Clone(v.query)
	for _, name := range names {
		v.query.Del(name)
	}
	return v
}

// page returns the part of a long list that the query asks for. The list's name is also its anchor.
func (v jobView) page(name string, length, perPage int) (from, to int, pager templates.Pager) {
	from = v.index(name, length, 0) / perPage * perPage
	to = min(from+perPage, length)
	pager.Position = fmt.Sprintf("%s to %s of %s", whole(from+1), whole(to), whole(length))
	if from > 0 {
		pager.Previous = templates.Link{Text: "Previous", URL: v.link(name, strconv.Itoa(from-perPage), name)}
	}
	if to < length {
		pager.Next = templates.Link{Text: "Next", URL: v.link(name, strconv.Itoa(to), name)}
	}
	return from, to, pager
}

// picture returns one of the job's pictures in the chosen colours and tone.
func (v jobView) picture(name, alt string, width int) templates.Picture {
	if v.tone != render.Linear {
		name = withQuery(name, "tone="+string(v.tone))
	}
	picture := v.site.picture(resource(v.job, name), alt, width)
	picture.Colormap = v.colormap
	return picture
}

// forPlots returns the view of plots, which are light or dark, and have no other colormap and no tone.
func (v jobView) forPlots() jobView {
	if v.colormap != string(render.Ink) && v.colormap != string(render.Night) {
		v.colormap = ""
	}
	v.tone = render.Linear
	return v
}

func withQuery(name, parameters string) string {
	if strings.Contains(name, "?") {
		return name + "&" + parameters
	}
	return name + "?" + parameters
}

// measurePicture is picture in the proportions of the job's measures, so that the page does not jump as it loads.
func (v jobView) measurePicture(name, alt string, side int) templates.Picture {
	picture := v.picture(name, alt, side)
	if canvas := task.SharedCanvas(v.job.Inputs); canvas != nil {
		longer := max(canvas.Width, canvas.Height)
		picture.Width = max(side*canvas.Width/longer, 1)
		picture.Height = max(side*canvas.Height/longer, 1)
	} else if v.dimension() == 1 {
		picture.Height = plotHeight(side)
	}
	return picture
}

func plotHeight(width int) int { return width * 3 / 4 }
