package pages

import (
	"fmt"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

// showCostMatrix says which matrix the form has while its file input is empty: one that was kept, or an earlier job's.
func (f *jobForm) showCostMatrix(groups []templates.FieldGroup, kept []string) {
	for g := range groups {
		for i := range groups[g].Fields {
			switch field := &groups[g].Fields[i]; {
			case field.Name != jobs.CostMatrixField:
			case len(kept) > 0:
				field.Value, groups[g].Open = kept[len(kept)-1], true
				field.Help = fmt.Sprintf("%s is kept, unless you choose another.", f.CostMatrix[len(kept)-1].Name)
			case f.origin != nil && f.origin.Bins > 0:
				field.Help = fmt.Sprintf("The job's own, of %s, is kept unless you choose another.", count(f.origin.Bins, "bin"))
			}
		}
	}
}
