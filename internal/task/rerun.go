package task

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
)

// InheritReading takes over each of an earlier job's options that say how to read files, unless it is given. The value
// auto asks for the default instead.
func (o *Options) InheritReading(earlier Options) {
	for _, option := range AllOptions() {
		value := option.in(o)
		switch {
		case !option.Reads:
		case format(value) == "auto":
			value.SetZero()
		case value.IsZero():
			value.Set(option.in(&earlier))
		}
	}
}

// KeepReading is for the rerun of a task that no longer has its files. It gives options the way in which those were
// read, and refuses another. Only max_side can change, to less.
func (t *Task) KeepReading(options *Options) error {
	kept := Options{Options: t.Options.Options}
	asked := Options{Options: options.Options}
	if asked.MaxSide > 0 && asked.MaxSide <= t.greySide() {
		kept.MaxSide = asked.MaxSide
	}
	for _, field := range asked.Fields() {
		if field.Value != "auto" && !slices.Contains(kept.Fields(), field) {
			return fault.New(fault.Invalid, field.Name,
				"this job has no files to read in another way; to change this, send the files again")
		}
	}
	options.Options = kept.Options
	return nil
}

// HasKeptLabels reports whether the request brings labels that the user gave an earlier job's measures one by one.
func (r *Request) HasKeptLabels() bool {
	return len(r.keptInputLabels)+len(r.keptTestLabels) > 0
}

// InheritLabels takes over the labels that the user gave another reading of the same files.
func (t *Task) InheritLabels(earlier *Task) {
	labels := ingest.Carry(earlier.GivenLabels(), earlier.Origins, t.Origins, CommonLabel)
	for i, label := range labels {
		if label != "" {
			t.InputOrTest(i).Label = label
		}
	}
}

// InheritWeights does the same for the weights.
func (t *Task) InheritWeights(earlier *Task) {
	weights := earlier.Options.Weights
	if len(weights) != len(earlier.Inputs) {
		return
	}
	from, to := earlier.Origins[:len(weights)], t.Origins[:len(t.Inputs)]
	t.Options.Weights = ingest.Carry(weights, from, to, MeanWeight)
}

// InputOrTest returns entry i of the inputs followed by the tests.
func (t *Task) InputOrTest(i int) *Input {
	if i < len(t.Inputs) {
		return &t.Inputs[i]
	}
	return &t.Tests[i-len(t.Inputs)]
}

// GivenLabels has an entry for each input and then each test: its label, unless the files would give that again.
func (t *Task) GivenLabels() []string {
	given := make([]string, len(t.Inputs)+len(t.Tests))
	for i, found := range slices.Concat(t.inputUpload.found, t.testUpload.found) {
		if label := t.InputOrTest(i).Label; label != found {
			given[i] = label
		}
	}
	return given
}

// CommonLabel is the label of a measure that takes the place of others: theirs, if they agree.
func CommonLabel(labels []string) string {
	if distinct := slices.Compact(slices.Clone(labels)); len(distinct) == 1 {
		return distinct[0]
	}
	return ""
}

// MeanWeight is the weight of a measure that takes the place of others, or of none.
func MeanWeight(weights []float64) float64 {
	if len(weights) == 0 {
		return 1
	}
	return stat.Mean(weights, nil)
}
