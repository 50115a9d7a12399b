package pages

import (
	"fmt"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func init() {
	addKindView(kindView{
		kind:      task.KindClassification,
		place:     3,
		title:     "Classification",
		help:      "The nearest class for each test.",
		summary:   "Classification, learnt from",
		runsTitle: "Classes",
		runsNote:  "Each class's barycenter. Choose one to download it, or to see its transports.",
		runTitle:  func(_ *task.Job, run task.Run) string { return "Class " + run.Label },
		fill:      fillClassification,
		columns:   classColumns,
		outcome:   func(brief jobs.Brief) string { return scoreWords(brief.Job) },
		printed:   []string{"predictions", "accuracy"},
	})
}

func classColumns(job *task.Job) []column {
	return []column{{"Class", func(i int) string { return job.Inputs[i].Label }}}
}

func fillClassification(v jobView, page *templates.FinishedJob) {
	lead := &templates.Lead{Verdict: count(len(v.job.Tables.Classes), "test") + " classified"}
	if v.job.Tables.Known > 0 {
		const alt = "The confusion matrix; the predictions below give its entries"
		lead = v.lead(v.picture("confusion.svg", alt, leadSize))
		lead.Verdict = scoreWords(v.job)
		lead.Facts = []templates.Fact{{Name: "Accuracy", Value: percent(*v.job.Accuracy, 3, down)}}
	}
	lead.Sentence = "Each test was given the class whose barycenter is nearest to it."
	if len(v.job.Tests) == 0 {
		lead.Verdict = "Nothing to classify"
		lead.Sentence = "The job has no tests. Each class's barycenter is below."
	}
	lead.Facts = append(lead.Facts, fact("Classes", whole(len(v.job.Runs))), v.costFact(), v.timeFact())
	if len(v.job.Tables.Classes) > 0 {
		lead.Actions = []templates.Link{v.fileLink("Download the predictions", "predictions.csv")}
		page.Section = templates.TestsSection(v.tests())
	}
	page.Lead = lead
}

func scoreWords(job *task.Job) string {
	if job.Accuracy == nil {
		return ""
	}
	return fmt.Sprintf("%s of %s classified correctly", whole(job.Tables.Right), count(job.Tables.Known, "test"))
}

func (v jobView) tests() templates.Tests {
	note := "Each test's " + v.quantity(v.cost()).Title() + " to each class's barycenter. The least decides."
	if v.job.Tables.Right < v.job.Tables.Known {
		note += " The mistakes come first."
	}
	shared, ownReading := splitReadings(v.job.Tests)
	table := templates.Tests{Note: note + shared, HasTruth: v.job.Accuracy != nil}
	for _, run := range v.job.Runs {
		table.Classes = append(table.Classes, "To "+run.Label)
	}
	// A row has a cell for each class, so many classes make for short pages.
	const mostCells = 10_000
	perPage := min(rowsPerPage, 1+mostCells/len(v.job.Runs))
	from, to, pager := v.page("tests", len(v.job.Tables.Classes), perPage)
	table.Pager = pager
	add := func(i int, distances []float64) error {
		prediction := v.job.Prediction(i, distances)
		row := templates.Test{
			Name:      prediction.Name,
			Reading:   ownReading(i),
			Picture:   v.thumbnail("tests", i, prediction.Name+", as it was read"),
			Predicted: prediction.Label,
			Truth:     prediction.Truth,
		}
		for _, distance := range prediction.Distances {
			row.Distances = append(row.Distances, number(distance, distanceDigits))
		}
		table.Rows = append(table.Rows, row)
		return nil
	}
	for _, i := range mistakesFirst(v.job)[from:to] {
		if err := v.job.Tables.Distances.Each(i, i+1, add); err != nil {
			table.Note = "The predictions cannot be read: " + fault.From(err).Error() + "."
			break
		}
	}
	return table
}

// mistakesFirst lists the tests that were classified, from those that were given a wrong class on.
func mistakesFirst(job *task.Job) []int {
	var wrong, rest []int
	for i, class := range job.Tables.Classes {
		truth := job.Tests[i].Label
		if truth != "" && truth != job.Labels[class] {
			wrong = append(wrong, i)
		} else {
			rest = append(rest, i)
		}
	}
	return append(wrong, rest...)
}
