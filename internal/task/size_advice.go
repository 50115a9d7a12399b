package task

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

// sizeWarning starts the warning of a job whose images are smaller than they were sent.
const sizeWarning = "Averaged down to fit "

// largerSize is a change of options that keeps more of a task's pixels.
type largerSize struct {
	// side is the one that the images would then have.
	side int
	// maxSide and timeLimit are the options to set. One that is zero stays as it is.
	maxSide   int
	timeLimit float64
}

// hasFiles reports whether the user holds files that the task's request can be made to read in another way.
func (t *Task) hasFiles() bool { return t.Demo == "" && len(t.inputUpload.Files) > 0 }

// largerSizes lists the ways to more pixels than a fitted task has, within the limits. There are two: twice the side,
// and the size at which the images were read. AsRead is the task before it was fitted, and ofAsRead is its forecast, or
// nil if it was never planned.
func (t *Task) largerSizes(forecast *solver.Forecast, asRead *Task, ofAsRead *solver.Forecast) (sizes []largerSize) {
	canvas := SharedCanvas(t.Inputs)
	if canvas == nil || canvas.Side() >= t.fullSide || !t.hasFiles() {
		return nil
	}
	if ofAsRead == nil && mostlyGrid(forecast) {
		const margin = 1.25
		ofAsRead = grown(forecast, margin*float64(asRead.atoms())/float64(t.atoms()))
	}
	// Where the size was the task's own choice, more time changes that.
	whole := largerSize{side: asRead.greySide()}
	onlyTimeLacks := false
	if whole.side > t.greySide() && ofAsRead != nil && !ofAsRead.Rough {
		whole.timeLimit, onlyTimeLacks = t.timeLimitFor(ofAsRead)
	}

	side := min(2*canvas.Side(), t.fullSide, t.Limits.Side)
	twiceAddsNothing := canvas.Side() >= side || (onlyTimeLacks && whole.side <= side)
	if !twiceAddsNothing {
		if timeLimit, ok := t.timeLimitFor(t.forecastAt(side, forecast)); ok {
			sizes = append(sizes, largerSize{side: side, maxSide: side, timeLimit: timeLimit})
		}
	}
	if onlyTimeLacks && whole.timeLimit > 0 {
		sizes = append(sizes, whole)
	}
	return sizes
}

// forecastAt returns the task's forecast under a max_side of up to twice its side, or nil if that would be refused.
func (t *Task) forecastAt(side int, present *solver.Forecast) *solver.Forecast {
	ratio := float64(side) / float64(SharedCanvas(t.Inputs).Side())
	growth := ratio * ratio
	hasTooManyAtoms := growth*float64(t.atoms()) > float64(t.Limits.Atoms)
	_, mayFit := t.timeLimitFor(grown(present, growth))
	if hasTooManyAtoms || !mayFit {
		return nil
	}
	asked := *t
	asked.Options.MaxSide = side
	if mostlyGrid(present) {
		// Asking for a size may change the route.
		forecast, err := asked.plan()
		if err != nil {
			return nil
		}
		if mostlyGrid(forecast) {
			return grown(forecast, growth)
		}
	}
	if 4*t.atoms() > t.Limits.imageAtoms() {
		return nil
	}
	forecast, _ := asked.doubled().plan() // It is nil beside a refusal.
	return forecast
}

// timeLimitFor reports whether a size with the given forecast can be offered. It returns the time limit that the size
// needs, in seconds, or 0 if the task's own will do.
func (t *Task) timeLimitFor(forecast *solver.Forecast) (seconds float64, ok bool) {
	if forecast == nil || forecast.Bytes > t.Limits.memory() {
		return 0, false
	}
	needed := timeNeeded(forecast)
	if needed <= t.Options.timeLimit(t.Limits) {
		return 0, true
	}
	// Nobody who presses a button means to wait longer.
	longest := min(time.Hour, t.Limits.TimeLimit)
	inWholeMinutes := 60 * math.Ceil(needed.Minutes())
	return min(inWholeMinutes, longest.Seconds()), needed <= longest
}

// warnOfSize says that the results are a smaller copy's, if they are, and how to get a larger one. It replaces the
// warning of an earlier job or plan.
func (t *Task) warnOfSize(sizes []largerSize) {
	canvas := SharedCanvas(t.Inputs)
	at := slices.IndexFunc(t.Warnings, func(w string) bool { return strings.HasPrefix(w, sizeWarning) })
	if canvas == nil || (at < 0 && canvas.Side() >= t.fullSide) {
		return
	}
	t.Warnings = slices.Clone(t.Warnings)
	if at < 0 {
		at = len(t.Warnings)
		t.Warnings = append(t.Warnings, "")
	}
	t.Remedies = slices.DeleteFunc(slices.Clone(t.Remedies), func(r ingest.Remedy) bool { return r.Warning == at })
	const fact = sizeWarning + "%d×%d pixels, so the results are those of a smaller copy."
	sentences := []string{fmt.Sprintf(fact, canvas.Width, canvas.Height)}
	for _, size := range sizes {
		remedy := size.remedy(t.fullSide)
		remedy.Warning = at
		t.Remedies = append(t.Remedies, remedy)
		sentences = append(sentences, size.advice())
	}
	switch {
	case len(sizes) > 0 || t.Demo != "":
		// The advice has been given, or there are no files to give it about.
	case t.hasFiles():
		sentences = append(sentences, "Under these options, twice the detail would pass the limits.")
	default:
		sentences = append(sentences, "More detail takes a new job on the original files.")
	}
	t.Warnings[at] = strings.Join(sentences, " ")
}

func (s largerSize) remedy(fullSide int) ingest.Remedy {
	label := fmt.Sprintf("%d pixels a side", s.side)
	if s.side >= fullSide {
		label = "Full size"
	}
	if s.timeLimit > 0 {
		label += fmt.Sprintf(", in up to %.0f min", math.Ceil(s.timeLimit/60))
	}
	if s.maxSide == 0 {
		return ingest.Remedy{Label: label, Option: "time_limit", Value: strconv.FormatFloat(s.timeLimit, 'f', -1, 64)}
	}
	return ingest.Remedy{Label: label, Option: "max_side", Value: strconv.Itoa(s.maxSide), TimeLimit: s.timeLimit}
}

func (s largerSize) advice() string {
	var settings []string
	if s.maxSide > 0 {
		settings = append(settings, fmt.Sprintf("max_side to %d", s.maxSide))
	}
	if s.timeLimit > 0 {
		settings = append(settings, fmt.Sprintf("time_limit to %g", s.timeLimit))
	}
	return fmt.Sprintf("For %d pixels a side, set %s.", s.side, strings.Join(settings, " and "))
}

// Mend sets an option as one of the job's remedies does, with the time limit that the remedy needs.
func (j *Job) Mend(option, value string) (Options, error) {
	options := j.Options
	for _, remedy := range j.Remedies {
		if remedy.Option == option && remedy.Value == value {
			options.TimeLimit = cmp.Or(remedy.TimeLimit, options.TimeLimit)
		}
	}
	err := options.Replace(option, value)
	return options, err
}
