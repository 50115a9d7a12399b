package method

// PlanCluster is PlanFrame for one of so many clusters, whose centre is a good barycenter already. If rough is positive, it
// replaces the target gap wherever the proofs of that would not be instant, and the centre stays if it is within it.
func (p *Problem) PlanCluster(clusters int, rough float64) []Step {
	p.siblings = clusters - 1
	settles := rough > 0 && float64(clusters)*p.searchWork() > second/4
	if settles {
		p.TargetGap, p.Tolerance = rough, max(p.Tolerance, rough/25)
	}
	steps := p.autoSteps(false)
	if settles && steps[0].Method == Refine {
		// The first of the steps that prove is the cheapest, and the only one that is worth so rough a target.
		steps[0].Optional, steps = true, steps[:min(len(steps), 2)]
	}
	return p.withRefinement(steps)
}

// SiblingBytes forecasts the memory of the barycenters of all of a planned cluster's siblings, if they are like it.
func (p *Problem) SiblingBytes() float64 {
	const perArc = 64
	atoms := p.mostAtoms()
	if !p.sorts() {
		atoms = min(atoms, 16*p.largestInput())
	}
	return float64(p.siblings) * float64(p.Atoms()+len(p.Measures)*atoms) * perArc
}

// Accepts reports whether the bound proves an objective to be within the goal.
func (w *Workspace) Accepts(objective float64) bool {
	return objective-w.Known().Bound <= w.shareOf(objective, w.goal())
}
