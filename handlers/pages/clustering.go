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
		kind:     task.KindClustering,
		place:    4,
		title:    "Clustering",
		help:     "Groups of similar inputs, each with its barycenter.",
		summary:  "Clustering of",
		runTitle: func(job *task.Job, run task.Run) string { return clusterTitle(job.Assignments[run.Members[0]]) },
		fill:     fillClustering,
		waiting:  "The barycenters appear once the clusters have settled.",
		fields:   []slot{{"clusters", "Clusters", alwaysShown}},
		columns:  clusterColumns,
		outcome:  func(brief jobs.Brief) string { return count(brief.Runs, "cluster") },
		printed:  []string{"objective", "assignments"},
		work:     func(int) string { return "A barycenter for each cluster" },
	})
}

func clusterColumns(job *task.Job) []column {
	if job.Assignments == nil {
		return nil
	}
	return []column{{"Cluster", func(i int) string { return strconv.Itoa(job.Assignments[i]) }}}
}

const (
	clustersPerPage = 20
	// A cluster shows its nearest members, or a page of them once it is chosen.
	nearestMembers, membersPerPage = 20, 200
	mostLabelColumns               = 30
)

func clusterTitle(index int) string { return "Cluster " + strconv.Itoa(index) }

func fillClustering(v jobView, page *templates.FinishedJob) {
	from, to, pager := v.page("runs", len(v.job.Runs), clustersPerPage)
	clusters := templates.Clusters{
		Note: "Each barycenter, and its members from the nearest on. A gap says how close the barycenter is to the " +
			"best one for these members.",
		Pager:  pager,
		Labels: v.labelTable(from, to),
	}
	captions := captionsOf(v.job.Inputs)
	for index := from; index < to; index++ {
		clusters.Rows = append(clusters.Rows, v.cluster(index, captions))
	}
	page.Lead = v.clusteringLead()
	page.Section = templates.ClustersSection(clusters)
	// The clusters take the place of the runs' cards.
	page.Runs = templates.Runs{}
}

func (v jobView) clusteringLead() *templates.Lead {
	job := v.job
	chart := v.picture("rounds.svg", "Plot of the objective after each round", leadSize)
	chart.Height = plotHeight(leadSize)
	lead := v.lead(chart)
	lead.Verdict = fmt.Sprintf("%s in %s", count(len(job.Inputs), "input"), count(len(job.Runs), "cluster"))
	lead.Sentence = "Every input is with its nearest barycenter."
	if !job.Settled {
		lead.Sentence = "It was stopped before it had settled, so an input may be nearer to another cluster's " +
			"barycenter."
	}
	lead.Remarks = []string{"Nothing is proven about the partition. Another seed may find one with a lower objective."}
	quantity := v.quantity(v.cost())
	lead.Facts = []templates.Fact{
		fact("Objective, the mean "+quantity.Symbol, quantity.WithUnit(objective(*job.Objective))),
		fact("Rounds", whole(len(job.Rounds))),
	}
	if job.Purity != nil {
		lead.Facts = append(lead.Facts, fact("With their cluster's commonest label", percent(*job.Purity, 3, down)))
	}
	lead.Facts = append(lead.Facts, v.costFact(), v.timeFact())
	lead.Actions = []templates.Link{v.fileLink("Download the assignments", "assignments.csv")}
	return lead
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
	const pictureSize = 176
	run := v.job.Runs[index]
	title := clusterTitle(index)
	id := fmt.Sprint("cluster-", index)
	isChosen := v.query.Has("run") && index == v.run
	// Another cluster's members start on their first page.
	choose := v.without("members").link("run", strconv.Itoa(index), id)
	ofRun := "?run=" + strconv.Itoa(index)
	cluster := templates.Cluster{
		ID:      id,
		Title:   templates.Link{Text: title, URL: choose, Current: isChosen},
		Picture: v.picture("barycenter.png"+ofRun+"&bare=true", "The barycenter of "+title, pictureSize),
		Facts:   v.clusterFacts(run),
		Downloads: []templates.Link{
			v.fileLink("CSV", "barycenter.csv"+ofRun),
			v.pictureLink("PNG", "barycenter.png"+ofRun),
		},
	}
	from, to := 0, min(len(run.Members), nearestMembers)
	if isChosen {
		from, to, cluster.Pager = v.page("members", len(run.Members), membersPerPage)
	} else if to < len(run.Members) {
		cluster.More = templates.Link{Text: "All " + count(len(run.Members), "member"), URL: choose}
	}
	for _, at := range ascending(run.Distances)[from:to] {
		i := run.Members[at]
		input := v.job.Inputs[i]
		member := templates.Member{
			URL:     v.link("to", strconv.Itoa(i), "transport"),
			Title:   input.Name + ": " + v.costFigures(run.Cost, run.Distances[at], !run.OptimalPlans),
			Picture: v.thumbnail("inputs", i, input.Name),
		}
		if v.job.Purity != nil {
			member.Caption = captions[input.Label]
		}
		cluster.Members = append(cluster.Members, member)
	}
	return cluster
}

// clusterFacts leaves out how the run went, as a cluster may have been solved several times.
func (v jobView) clusterFacts(run task.Run) []templates.Fact {
	isAboutTheRun := func(f templates.Fact) bool { return f.Name == "Run" || f.Name == "Time" || f.Name == "Ended" }
	facts := slices.DeleteFunc(v.runFacts(run), isAboutTheRun)
	return slices.Insert(facts, 0, fact("Members", whole(len(run.Members))))
}

// labelTable counts the members of a range of clusters by label. Where labels are many, the rare ones share a column.
func (v jobView) labelTable(from, to int) *templates.LabelTable {
	if v.job.Purity == nil {
		return nil
	}
	labels, hasRest := commonestLabels(v.job.Inputs)
	table := &templates.LabelTable{
		Note:   "The members of each cluster, by their labels. The clustering did not see them.",
		Labels: labels,
	}
	if hasRest {
		table.Labels = append(slices.Clip(labels), "all others")
	}
	for index := from; index < to; index++ {
		counts := v.job.LabelCounts(index)
		row := templates.LabelRow{Title: clusterTitle(index), Most: -1}
		most := 0
		for column, label := range labels {
			if counts[label] > most {
				most = counts[label]
				row.Most = column
			}
			row.Counts = append(row.Counts, whole(counts[label]))
			delete(counts, label)
		}
		if hasRest {
			rest := 0
			for _, n := range counts {
				rest += n
			}
			row.Counts = append(row.Counts, whole(rest))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// commonestLabels returns, in alphabetical order, the labels that get a column of their own.
func commonestLabels(inputs []task.Input) (labels []string, hasRest bool) {
	totals := map[string]int{}
	for _, input := range inputs {
		totals[input.Label]++
	}
	delete(totals, "")
	commonestFirst := func(a, b string) int { return cmp.Or(totals[b]-totals[a], cmp.Compare(a, b)) }
	labels = slices.SortedFunc(maps.Keys(totals), commonestFirst)
	labels = labels[:min(len(labels), mostLabelColumns)]
	slices.Sort(labels)
	return labels, len(labels) < len(totals)
}
