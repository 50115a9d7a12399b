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
		place: 3,
		kind:  task.KindClassification, title: "Classification", help: "The nearest class for each test.", summary: "Classification, learnt from",
		fill: fillClassification, outcome: func(brief jobs.Brief) string { return scoreWords(brief.Job) },
		runsTitle: "Classes", runsNote: "Each class's barycenter. Choose one to download it, or to see its transports.",
		printed:  []string{"predictions", "accuracy"},
		runTitle: func(_ *task.Job, run task.Run) string { return "Class " + run.Label },
		columns: func(job *task.Job) []column {
			return []column{{"Class", func(i int) string { return job.Inputs[i].Label }}}
		},
	})
}

func fillClassification(v jobView, page *templates.FinishedJob) {
	lead := &templates.Lead{Verdict: count(len(v.job.Tables.Classes), "test") + " classified"}
	if v.job.Tables.Known > 0 {
		lead = v.lead(v.picture("confusion.svg", "The confusion matrix; the predictions below give its entries", leadSize))
		lead.Verdict = scoreWords(v.job)
		lead.Facts = []templates.Fact{{Name: "Accuracy", Value: percent(*v.job.Accuracy, 3, down)}}
	}
	lead.Sentence = "Each test was given the class whose barycenter is nearest to it."
	if len(v.job.Tests) == 0 {
		lead.Verdict, lead.Sentence = "Nothing to classify", "The job has no tests. Each class's barycenter is below."
	}
	lead.Facts = append(lead.Facts, templates.Fact{Name: "Classes", Value: whole(len(v.job.Runs))}, v.costFact(), v.timeFact())
	if len(v.job.Tables.Classes) > 0 {
		lead.Actions = []templates.Link{{Text: "Download the predictions", URL: resource(v.job, "predictions.csv")}}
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
	note := "Each test's " + v.quantity(jobCost(v.job)).Title() + " to each class's barycenter. The least decides."
	if v.job.Tables.Right < v.job.Tables.Known {
		note += " The mistakes come first."
	}
	shared, ownReading := splitReadings(v.job.Tests)
	table := templates.Tests{Note: note + shared, HasTruth: v.job.Accuracy != nil}
	for _, run := range v.job.Runs {
		table.Classes = append(table.Classes, "To "+run.Label)
	}
	const mostCells = 10_000
	from, to, pager := v.page("tests", len(v.job.Tables.Classes), min(rowsPerPage, 1+mostCells/len(v.job.Runs)))
	table.Pager = pager
	add := func(i int, distances []float64) error {
		prediction := v.job.Prediction(i, distances)
		row := templates.Test{
			Name: prediction.Name, Reading: ownReading(i), Predicted: prediction.Label, Truth: prediction.Truth,
			Picture: v.picture(fmt.Sprintf("tests/%d.png?bare=true", i), prediction.Name+", as it was read", thumbnailSize),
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

// mistakesFirst lists the tests that were classified.
func mistakesFirst(job *task.Job) []int {
	var wrong, rest []int
	for i, class := range job.Tables.Classes {
		if truth := job.Tests[i].Label; truth != "" && truth != job.Labels[class] {
			wrong = append(wrong, i)
		} else {
			rest = append(rest, i)
		}
	}
	return append(wrong, rest...)
}
