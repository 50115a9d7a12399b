package task

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
)

// RefuseMemory refuses a job that needs too much memory. It advises the given changes, and then what helps any job.
func RefuseMemory(need, have int64, changes ...string) error {
	advice := strings.Join(append(changes, "send fewer or smaller inputs"), ", or ")
	return fault.New(fault.TooLarge, "", "the job needs about %s of memory, and a worker has %s by its --memory; %s",
		humanize.IBytes(uint64(need)), humanize.IBytes(uint64(have)), advice)
}

// saving is a change of options that may take less memory.
type saving struct {
	advice string
	apply  func(*Options)
}

// savings lists the changes that mean something for the options.
func (o *Options) savings() (all []saving) {
	add := func(applies bool, advice string, apply func(*Options)) {
		if applies {
			all = append(all, saving{advice, apply})
		}
	}
	add(len(o.T) > 0 && slices.Max(o.T) > 1, "use a smaller t", func(o *Options) { o.T = []int{1} })
	add(o.Alpha > 0, "use a larger alpha", func(o *Options) { o.Alpha = 1 })
	add(len(o.Compare) > 0, "leave out compare", func(o *Options) { o.Compare = nil })
	add(o.Refine, "leave out refine", func(o *Options) { o.Refine = false })
	add(o.MaxAtoms > 0, "leave out max_atoms", func(o *Options) { o.MaxAtoms = 0 })
	add(!o.leavesMethodOpen(), "let auto choose the method and its settings", func(o *Options) {
		o.Method = ""
		o.T = nil
		o.Alpha = 0
		o.Support = nil
	})
	add(o.Kind.Takes("method") && o.leavesMethodOpen(), "use the method grid", func(o *Options) {
		o.Method = solver.Grid
	})
	const fewSteps = 3
	manySteps := o.Kind.Takes("steps") && cmp.Or(o.Steps, solver.DefaultSteps) > fewSteps
	add(manySteps, "use fewer steps", func(o *Options) { o.Steps = fewSteps })
	add(o.Kind == KindDistances && o.TargetGap == 0, "give a target_gap", func(o *Options) {
		o.TargetGap = solver.DefaultTargetGap
	})
	return all
}

// leavesMethodOpen reports whether the options leave the choice of runs to auto.
func (o *Options) leavesMethodOpen() bool {
	return cmp.Or(o.Method, solver.Auto) == solver.Auto && len(o.T) == 0 && o.Alpha == 0 && len(o.Support) == 0
}

// waysToFit lists the changes to a task's request that bring it within so much memory. Each option is tried out.
func (t *Task) waysToFit(bytes int64) (ways []string) {
	for _, s := range t.Options.savings() {
		changed := *t
		s.apply(&changed.Options)
		forecast, err := changed.plan()
		if err == nil && forecast.Bytes <= bytes {
			ways = append(ways, s.advice)
		}
	}
	if t.hasFiles() && slices.ContainsFunc(t.Inputs, Input.hasCells) {
		ways = append(ways, "give a lower max_side")
	}
	return ways
}
