package method

// PlanCluster plans the barycenter of one of so many clusters, whose centre is a good barycenter already. A positive
// roughGap replaces the target gap, unless proving that for all clusters would be quick. The centre then stays if it
// is within roughGap.
func (p *Problem) PlanCluster(clusters int, roughGap float64) []Step {
	const tolerancesInGap = 25
	p.siblings = clusters - 1
	rough := roughGap > 0 && float64(clusters)*p.searchWork() > unitsPerSecond/4
	if rough {
		p.TargetGap = roughGap
		p.Tolerance = max(p.Tolerance, roughGap/tolerancesInGap)
	}
	steps := p.autoSteps(false)
	if rough && steps[0].Method == Refine {
		steps[0].Optional = true
		// The first of the steps that prove is the cheapest, and the only one that is worth so rough a target.
		steps = steps[:min(len(steps), 2)]
	}
	return p.withRefinement(steps)
}

// SiblingBytes forecasts the memory of the barycenters of all of a planned cluster's siblings, if they are like it.
func (p *Problem) SiblingBytes() float64 {
	const perArc, mostGrowth = 64, 16
	atoms := p.mostAtoms()
	if !p.sorts() {
		atoms = min(atoms, mostGrowth*p.largestInput())
	}
	return float64(p.siblings) * float64(p.Atoms()+len(p.Measures)*atoms) * perArc
}
