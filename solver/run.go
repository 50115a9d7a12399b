package solver

import (
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/transport"
)

// newRun puts a finding in the order of the problem's measures.
func (s *session) newRun(st step, found finding, status Status) Run {
	b := found.Best
	run := Run{
		Method: st.Method, T: st.T, Status: status, Candidates: found.candidates, Barycenter: b.Measure,
		Objective: b.Objective, RestrictedBound: max(0, found.Bound), LowerBound: s.lower,
		Distances: make([]float64, len(s.places)), Plans: make([]transport.Plan, len(s.places)),
		Sample: found.sample, Draws: found.draws,
	}
	// A guarantee is about the optimum over the candidates, so it says nothing of a run that did not reach it.
	if status == Optimal {
		run.Guarantee = st.Guarantee
	}
	for at, place := range s.places {
		run.Distances[place] = b.Transports[at].Cost
		plan := &run.Plans[place]
		plan.From, plan.To, plan.Mass = network.Columns(b.Transports[at].Arcs)
	}
	return run
}

// restore is the reverse of newRun.
func (s *session) restore(run Run) *model.Barycenter {
	transports := make([]network.Solution, len(s.places))
	for at, place := range s.places {
		transports[at].Cost = run.Distances[place]
		plan := run.Plans[place]
		for e, mass := range plan.Mass {
			transports[at].Arcs = append(transports[at].Arcs, network.Arc{From: int32(plan.From[e]), To: int32(plan.To[e]), Mass: mass})
		}
	}
	return s.in.NewBarycenter(run.Barycenter, transports)
}
