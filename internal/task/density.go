package task

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver/measure"
)

// Density is a barycenter with the pixels, voxels or bins of its inputs. Exactly one of those is set.
type Density struct {
	measure.Measure
	Canvas *ingest.Canvas
	// Volume is the first input's. Widen tells that others have other voxels, so the barycenter may reach past it.
	Volume *ingest.Volume
	Widen  bool
	// Bins are in the inputs' order, if all list the same. Otherwise they are those of all inputs, in rising order.
	Bins []float64
}

// HasDensity reports whether the job's barycenters can be laid on the inputs' own pixels, voxels or bins.
func (j *Job) HasDensity() bool { return j.CheckDensity(false) == nil }

// CheckDensity says why the job has no density, or none in NIfTI.
func (j *Job) CheckDensity(nifti bool) error {
	all := func(is func(Input) bool) bool {
		return !slices.ContainsFunc(j.Inputs, func(in Input) bool { return !is(in) })
	}
	switch {
	case !j.HasBarycenters():
		return fault.New(fault.NotFound, "", "a job of the kind %s has no barycenter, and so no density", j.Kind)
	case nifti && !all(Input.isNIfTI):
		return fault.New(fault.NotFound, "", "only NIfTI inputs give a density in NIfTI; ask for density.npy")
	case j.Options.Cost == measure.Matrix, all(Input.isGreyImage), all(Input.isVolume), all(Input.isHistogram):
		return nil
	default:
		return fault.New(fault.NotFound, "",
			"a density needs inputs that are all grey images, all volumes or all histograms; "+
				"the atoms are in barycenter.npy")
	}
}

func (j *Job) densityOf(barycenter measure.Measure, listings []Listing) Density {
	first := j.Inputs[0]
	d := Density{Measure: barycenter, Canvas: first.Canvas, Volume: first.Volume}
	if first.Volume != nil {
		d.Widen = slices.ContainsFunc(j.Inputs, func(in Input) bool {
			return in.Volume.Shape != first.Volume.Shape || in.Volume.Affine != first.Volume.Affine
		})
	}
	switch {
	case j.Bins > 0:
		// The bins of a cost matrix are its rows' indices.
		for bin := range j.Bins {
			d.Bins = append(d.Bins, float64(bin))
		}
	case first.isHistogram():
		d.Bins = commonBins(listings)
	}
	return d
}

// commonBins returns the histograms' own list of bins if they share one, and otherwise all their bins in rising order.
func commonBins(listings []Listing) []float64 {
	differs := func(l Listing) bool { return !slices.Equal(l.Bins, listings[0].Bins) }
	if !slices.ContainsFunc(listings, differs) {
		return listings[0].Bins
	}
	var bins []float64
	for _, listing := range listings {
		bins = append(bins, listing.Bins...)
	}
	slices.Sort(bins)
	return slices.Compact(bins)
}

// Density returns a run's barycenter, with the cells to lay it on.
func (r Result) Density(ctx context.Context, run int) (Density, error) {
	if err := r.Job.CheckDensity(false); err != nil {
		return Density{}, err
	}
	barycenter, err := r.Barycenter(ctx, run)
	if err != nil {
		return Density{}, err
	}
	listings, err := r.Data.Listings(ctx)
	if err != nil {
		return Density{}, err
	}
	return r.Job.densityOf(barycenter, listings), nil
}
