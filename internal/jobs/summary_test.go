package jobs

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// classes has n classes of one point, and tests of which most have a label and some the right one.
func classes(n int) task.Request {
	request := onALine(n)
	request.Options.Kind = task.KindClassification
	for i := range n {
		request.Inputs.Measures[i].Label = fmt.Sprint("class ", i)
		test := ingest.Points{Points: [][]float64{{float64(i) + 0.25}}}
		if i%5 > 0 {
			test.Label = fmt.Sprint("class ", i+i%2)
		}
		request.Tests.Measures = append(request.Tests.Measures, test)
	}
	return request
}

func asServed(job *task.Job) (served task.Job) {
	var text bytes.Buffer
	must(0, job.WriteJSON(&text))
	must(0, json.Unmarshal(text.Bytes(), &served))
	return served
}

func haveSameTables(a, b task.Job) bool {
	return reflect.DeepEqual(a.Matrix, b.Matrix) && reflect.DeepEqual(a.Predictions, b.Predictions) &&
		reflect.DeepEqual(a.Confusion, b.Confusion)
}

func storeInFirstFormat(t *testing.T, s *Service, id string, job task.Job) {
	parts := []store.Part{
		{Name: store.SummaryPart, Data: must(json.Marshal(summary{Format: wholeSummary, Stage: final, Job: job}))},
		{Name: store.BriefPart},
	}
	for name := range tablesByPart(new(task.Tables)) {
		parts = append(parts, store.Part{Name: name})
	}
	must(0, s.store.Rewrite(t.Context(), id, parts))
}

func TestTablesStayOutOfTheSummaryAndComeBackWhole(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	const n, bytesPerInput = 200, 1000
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		s := newTestService(t, database)
		stop := start(t, s)
		var ids []string
		var wanted []task.Job
		for _, request := range []task.Request{onALine(n), classes(n)} {
			wanted = append(wanted,
				*must(task.Solve(t.Context(), request, task.DefaultLimits(), 1, func(task.Progress) {})).Job)
			ids = append(ids, await(t, s, submit(t, s, request), (*task.Job).Ended).ID)
		}
		stop()
		served := map[string]task.Job{}
		check := func(when string, small bool) {
			s := newTestService(t, database)
			briefs, _, err := s.Briefs(t.Context(), Selection{}, 2)
			if err != nil || len(briefs) != 2 || briefs[0].Counts != (Counts{n, n}) ||
				briefs[0].Job.Tables.Right != 80 || briefs[0].Job.Tables.Known != 160 {
				t.Errorf("%s: briefs %+v, %v", when, briefs, err)
			}
			for i, id := range ids {
				got := asServed(must(s.Get(t.Context(), id)))
				want := wanted[i]
				if !haveSameTables(got, want) || len(want.Matrix)+len(want.Confusion) < n {
					t.Errorf("%s: the tables of %s differ", when, want.Kind)
				}
				if before, seen := served[id]; seen && when == "converted" && !reflect.DeepEqual(got, before) {
					t.Errorf("the conversion changed %s", want.Kind)
				}
				served[id] = got
				if !small {
					continue
				}
				summary := must(s.store.Part(t.Context(), id, store.SummaryPart))
				brief := must(s.store.Part(t.Context(), id, store.BriefPart))
				if len(summary) > n*bytesPerInput || len(brief) > bytesPerInput {
					t.Errorf("%s: %s has a summary of %d bytes, and a brief of %d",
						when, want.Kind, len(summary), len(brief))
				}
			}
		}
		check("as solved", true)

		for i, id := range ids {
			storeInFirstFormat(t, s, id, wanted[i])
		}
		check("in the first format", false)
		start(t, newTestService(t, database))
		check("converted", true)
	})
}

func TestAPageOfLargeJobsEndsEarlyAndLosesNone(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		s := newTestService(t, database)
		large := onALine(4000)
		large.Options.Kind = task.KindBarycenter
		var want, got []string
		for _, request := range []task.Request{onALine(2), large, large, large, large, onALine(2)} {
			want = append(want, submit(t, s, request))
		}
		pages := 0
		for cursor := new(""); cursor != nil; pages++ {
			page := must(s.List(t.Context(), Selection{Cursor: *cursor}, 50))
			for _, job := range page.Jobs {
				got = append(got, job.ID)
			}
			cursor = page.Next
		}
		slices.Reverse(got)
		if !slices.Equal(got, want) || pages < 2 {
			t.Errorf("%d pages with %v, want %v", pages, got, want)
		}
		if briefs, place, err := s.Briefs(t.Context(), Selection{}, 50); len(briefs) != len(want) || place.Next != "" {
			t.Errorf("%d briefs, %v", len(briefs), err)
		}
	})
}
