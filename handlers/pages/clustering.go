package pages

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func init() {
	addKindView(kindView{
		place: 4,
		kind:  task.KindClustering, title: "Clustering", help: "Groups of similar inputs, each with its barycenter.", summary: "Clustering of",
		fill: fillClustering, outcome: func(brief jobs.Brief) string { return count(brief.Runs, "cluster") },
		waiting:  "The barycenters appear once the clusters have settled.",
		work:     func(int) string { return "A barycenter for each cluster" },
		printed:  []string{"objective", "assignments"},
		runTitle: func(job *task.Job, run task.Run) string { return clusterTitle(job.Assignments[run.Members[0]]) },
		columns: func(job *task.Job) []column {
			if job.Assignments == nil {
				return nil
			}
			return []column{{"Cluster", func(i int) string { return strconv.Itoa(job.Assignments[i]) }}}
		},
		fields: []slot{{"clusters", "Clusters", alwaysShown}},
	})
}

const (
	clustersPerPage = 20
	// A cluster shows its nearest members, or a page of them once it is chosen.
	nearestMembers, membersPerPage = 20, 200
	mostLabelColumns               = 30
)

func clusterTitle(index int) string { return "Cluster " + strconv.Itoa(index) }

func fillClustering(v jobView, page *templates.FinishedJob) {
	job, quantity := v.job, v.quantity(jobCost(v.job))
	chart := v.picture("rounds.svg", "Plot of the objective after each round", leadSize)
	chart.Height = leadSize * 3 / 4
	lead := v.lead(chart)
	lead.Verdict = fmt.Sprintf("%s in %s", count(len(job.Inputs), "input"), count(len(job.Runs), "cluster"))
	if lead.Sentence = "Every input is with its nearest barycenter."; !job.Settled {
		lead.Sentence = "It was stopped before it had settled, so an input may be nearer to another cluster's barycenter."
	}
	lead.Remarks = []string{"Nothing is proven about the partition. Another seed may find one with a lower objective."}
	lead.Facts = []templates.Fact{
		{Name: "Objective, the mean " + quantity.Symbol, Value: quantity.WithUnit(objective(*job.Objective))},
		{Name: "Rounds", Value: whole(len(job.Rounds))},
	}
	if job.Purity != nil {
		lead.Facts = append(lead.Facts, templates.Fact{Name: "With their cluster's commonest label", Value: percent(*job.Purity, 3, down)})
	}
	lead.Facts = append(lead.Facts, v.costFact(), v.timeFact())
	lead.Actions = []templates.Link{{Text: "Download the assignments", URL: resource(job, "assignments.csv")}}

	from, to, pager := v.page("runs", len(job.Runs), clustersPerPage)
	clusters := templates.Clusters{
		Note:  "Each barycenter, and its members from the nearest on. A gap says how close the barycenter is to the best one for these members.",
		Pager: pager, Labels: v.labelTable(from, to),
	}
	captions := captionsOf(job.Inputs)
	for index := from; index < to; index++ {
		clusters.Rows = append(clusters.Rows, v.cluster(index, captions))
	}
	page.Lead = lead
	page.Section = templates.ClustersSection(clusters)
	page.Runs = templates.Runs{}
}

// captionsOf fits each label of the inputs under a thumbnail.
func captionsOf(inputs []task.Input) map[string]string {
	const mostLetters = 7
	captions := map[string]string{}
	for _, input := range inputs {
		captions[input.Label] = input.Label
	}
	labels := slices.Sorted(maps.Keys(captions))
	for i, short := range legible.Shorten(labels, mostLetters) {
		captions[labels[i]] = short
	}
	return captions
}

func (v jobView) cluster(index int, captions map[string]string) templates.Cluster {
	run, title, id := v.job.Runs[index], clusterTitle(index), fmt.Sprint("cluster-", index)
	// Another cluster's members start on their first page.
	fresh := v
	fresh.query = maps.Clone(v.query)
	fresh.query.Del("members")
	ofRun := "?run=" + strconv.Itoa(index)
	c := templates.Cluster{
		ID: id, Title: templates.Link{Text: title, URL: fresh.link("run", strconv.Itoa(index), id), Current: v.query.Has("run") && index == v.run},
		Picture: v.picture("barycenter.png"+ofRun+"&bare=true", "The barycenter of "+title, 176),
		Facts:   v.clusterFacts(run),
		Downloads: []templates.Link{
			{Text: "CSV", URL: resource(v.job, "barycenter.csv"+ofRun)}, v.printable("PNG", "barycenter.png"+ofRun),
		},
	}
	from, to := 0, min(len(run.Members), nearestMembers)
	if c.Title.Current {
		from, to, c.Pager = v.page("members", len(run.Members), membersPerPage)
	} else if to < len(run.Members) {
		c.More = templates.Link{Text: "All " + count(len(run.Members), "member"), URL: c.Title.URL}
	}
	order := make([]int, len(run.Members))
	for at := range order {
		order[at] = at
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(run.Distances[a], run.Distances[b]) })
	for _, at := range order[from:to] {
		i := run.Members[at]
		member := templates.Member{
			URL:     v.link("to", strconv.Itoa(i), "transport"),
			Title:   v.job.Inputs[i].Name + ": " + v.costFigures(run.Cost, run.Distances[at], !run.OptimalPlans),
			Picture: v.picture(fmt.Sprintf("inputs/%d.png?bare=true", i), v.job.Inputs[i].Name, thumbnailSize),
		}
		if v.job.Purity != nil {
			member.Caption = captions[v.job.Inputs[i].Label]
		}
		c.Members = append(c.Members, member)
	}
	return c
}

// clusterFacts leaves out how the run went, as a cluster may have been solved several times.
func (v jobView) clusterFacts(run task.Run) []templates.Fact {
	facts := slices.DeleteFunc(v.runFacts(run), func(f templates.Fact) bool { return f.Name == "Run" || f.Name == "Time" || f.Name == "Ended" })
	return slices.Insert(facts, 0, templates.Fact{Name: "Members", Value: whole(len(run.Members))})
}

// labelTable counts the members of a range of clusters by label. Where labels are many, the rare ones share a column.
func (v jobView) labelTable(from, to int) *templates.LabelTable {
	if v.job.Purity == nil {
		return nil
	}
	totals := map[string]int{}
	for _, input := range v.job.Inputs {
		totals[input.Label]++
	}
	delete(totals, "")
	labels := slices.SortedFunc(maps.Keys(totals), func(a, b string) int { return cmp.Or(totals[b]-totals[a], cmp.Compare(a, b)) })
	labels = labels[:min(len(labels), mostLabelColumns)]
	slices.Sort(labels)
	table := &templates.LabelTable{Note: "The members of each cluster, by their labels. The clustering did not see them.", Labels: labels}
	hasRest := len(labels) < len(totals)
	if hasRest {
		table.Labels = append(slices.Clip(labels), "all others")
	}
	for index := from; index < to; index++ {
		counts, row, most := v.job.LabelCounts(index), templates.LabelRow{Title: clusterTitle(index), Most: -1}, 0
		for column, label := range labels {
			if counts[label] > most {
				row.Most, most = column, counts[label]
			}
			row.Counts = append(row.Counts, whole(counts[label]))
			delete(counts, label)
		}
		if rest := 0; hasRest {
			for _, n := range counts {
				rest += n
			}
			row.Counts = append(row.Counts, whole(rest))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}
