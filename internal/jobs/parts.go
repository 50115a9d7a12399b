package jobs

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// The names of a job's stored parts. Those that end in a slash are followed by an index.
const (
	inputPart      = "input/"
	testPart       = "test/"
	listingPart    = "listing/"
	barycenterPart = "barycenter/"
	plansPart      = "plans/"
	historyPart    = "history"
	costMatrixPart = "cost-matrix"
	livePart       = "live"
)

// indexed pads the index, so that names sort as indices do.
func indexed(prefix string, index int) string { return fmt.Sprintf("%s%09d", prefix, index) }

// blockName names a block of a run's plans. Those of a distance are stored as run 0's.
func blockName(run, block int) string {
	if block == 0 {
		return indexed(plansPart, run)
	}
	return indexed(indexed(plansPart, run)+"/", block)
}

// inputParts returns what is stored when a job is accepted.
func inputParts(t *task.Task) ([]store.Part, error) {
	parts, err := summaryParts(t, t.Job, interim)
	parts = append(parts, measureParts(inputPart, t.Measures)...)
	parts = append(parts, measureParts(testPart, t.TestMeasures)...)
	parts = append(parts, costMatrixParts(t.CostMatrix)...)
	for i, listing := range t.Listings {
		if listing.Rows != nil || listing.Bins != nil {
			parts = append(parts, store.Part{Name: indexed(listingPart, i), Data: encodeListing(listing)})
		}
	}
	return parts, err
}

func measureParts(prefix string, measures []measure.Measure) []store.Part {
	parts := make([]store.Part, len(measures))
	task.InParallel(len(parts), func(i int) {
		parts[i] = store.Part{Name: indexed(prefix, i), Data: encodeMeasure(measures[i])}
	})
	return parts
}

// runParts returns the writes that turn the saved runs into the given ones. A part without data is a deletion.
func runParts(runs, saved []solver.Run) (parts []store.Part) {
	for i := range max(len(runs), len(saved)) {
		var barycenter []byte
		var blocks []store.Part
		if i < len(runs) {
			if i < len(saved) && isSameRun(runs[i], saved[i]) {
				continue
			}
			barycenter = encodeMeasure(runs[i].Barycenter)
			blocks = planParts(i, runs[i].Plans)
		}
		// A classification keeps only the best of each class's runs. What it leaves over is deleted.
		for i < len(saved) && len(blocks) < blocksOf(saved[i].Plans) {
			blocks = append(blocks, store.Part{Name: blockName(i, len(blocks))})
		}
		parts = append(parts, store.Part{Name: indexed(barycenterPart, i), Data: barycenter})
		parts = append(parts, blocks...)
	}
	return parts
}

func isSameRun(a, b solver.Run) bool {
	return slices.Equal(a.Barycenter.Coords, b.Barycenter.Coords) &&
		slices.Equal(a.Barycenter.Masses, b.Barycenter.Masses) &&
		slices.EqualFunc(a.Plans, b.Plans, isSamePlan)
}

func isSamePlan(a, b transport.Plan) bool {
	return slices.Equal(a.Mass, b.Mass) && slices.Equal(a.From, b.From) && slices.Equal(a.To, b.To)
}

// resultParts returns the summary of an outcome, and the data of those of its runs that differ from the saved ones.
func resultParts(t *task.Task, outcome *task.Outcome, saved []solver.Run, stage stage) ([]store.Part, error) {
	parts, err := summaryParts(t, outcome.Job, stage)
	if err != nil {
		return nil, err
	}
	parts = append(parts, runParts(outcome.Runs, saved)...)
	if outcome.Plan != nil {
		parts = append(parts, planParts(0, []transport.Plan{*outcome.Plan})...)
	}
	if len(outcome.History) > 0 {
		parts = append(parts, store.Part{Name: historyPart, Data: encodeHistory(outcome.History)})
	}
	return parts, nil
}

// reportOf returns what is stored of a running job's news.
func reportOf(t *task.Task, news *task.Update, saved []solver.Run) (store.Report, error) {
	progress, err := json.Marshal(news.Progress)
	report := store.Report{Progress: string(progress), Advanced: news.Finished != nil}
	if err == nil && news.Finished != nil {
		report.Parts, err = resultParts(t, news.Finished, saved, interim)
	}
	if news.Live != nil {
		report.Parts = append(report.Parts, store.Part{Name: livePart, Data: encodeMeasure(*news.Live)})
	}
	if len(news.History) > 0 {
		report.Parts = append(report.Parts, store.Part{Name: historyPart, Data: encodeHistory(news.History)})
	}
	return report, err
}

func costMatrixParts(matrix measure.CostMatrix) []store.Part {
	if matrix.Bins == 0 {
		return nil
	}
	return []store.Part{{Name: costMatrixPart, Data: encodeCostMatrix(matrix)}}
}
