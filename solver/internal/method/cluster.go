package method

// PlanCluster is PlanFrame for a cluster, whose centre is a good barycenter already. If rough is positive, it replaces
// the target gap wherever a proof of that would take more than an instant, and the centre stays if it is within it.
func (p *Problem) PlanCluster(rough float64) []Step {
	settles := rough > 0 && p.searchWork() > second/20
	if settles {
		p.TargetGap = rough
	}
	steps := p.autoSteps(false)
	if settles && steps[0].Method == Refine {
		steps[0].Optional = true
	}
	return steps
}
