package images

import (
	"cmp"
	"image"
	"math"
	"sort"

	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// canvases are the sizes of a request's canvas in the grey modes and in colour.
type canvases struct{ grey, color image.Point }

// readLargest reads the images on the largest canvas that the options and limits allow. That is one on which every
// pixel could be an atom, or the full one if they then prove to have so little ink that it fits.
func readLargest(r *session.Session, images []*session.Entry) (canvases, []*candidate, error) {
	if r.Options.MaxSide > 0 {
		return readAll(r, images, r.Options.MaxSide)
	}
	atomsLeft := r.AtomsLeft()
	room := min(r.Limits.ImageAtoms, atomsLeft)
	fullSide := min(model.FullMaxSide, r.Limits.Side)
	safeSide := model.DefaultMaxSide + sort.Search(fullSide-model.DefaultMaxSide, func(more int) bool {
		return area(canvasSize(images, model.DefaultMaxSide+more+1)) > room/len(images)
	})
	warnings := r.CloneWarnings()
	rollBack := r.Checkpoint()
	c, candidates, err := readAll(r, images, safeSide)
	if err != nil || candidates[0].mode == model.Color {
		return c, candidates, err
	}
	growth := float64(area(canvasSize(images, fullSide))) / float64(area(c.grey))
	inkFits := growth*float64(atomsLeft-r.AtomsLeft()) <= float64(room)
	if growth <= 1 || !inkFits {
		return c, candidates, nil
	}
	// At full size, noise that averaging had hidden may make too many atoms after all.
	for _, side := range []int{fullSide, safeSide} {
		r.Warnings = warnings.CloneWarnings()
		rollBack()
		c, candidates, err = readAll(r, images, side)
		if err == nil {
			break
		}
	}
	return c, candidates, err
}

func readAll(r *session.Session, images []*session.Entry, greySide int) (canvases, []*candidate, error) {
	c := canvases{
		grey:  canvasSize(images, greySide),
		color: canvasSize(images, cmp.Or(r.Options.MaxSide, model.DefaultColorMaxSide)),
	}
	candidates, err := session.InParallel(r, images, func(r *session.Session, img *session.Entry) (*candidate, error) {
		return c.read(r, img, r.Options.ImageMode)
	})
	if err == nil && !model.IsSet(r.Options.ImageMode) {
		err = c.agree(r, candidates)
	}
	return c, candidates, err
}

func area(size image.Point) int { return size.X * size.Y }

// canvasSize returns the least canvas that holds every image at the scale of the largest.
func canvasSize(images []*session.Entry, maxSide int) image.Point {
	side := min(maxSide, FullSide(images))
	var canvas image.Point
	for _, img := range images {
		size := fit(img.Picture.Size(), image.Pt(side, side))
		canvas = image.Pt(max(canvas.X, size.X), max(canvas.Y, size.Y))
	}
	return canvas
}

// fit scales size until its longer side is as long as the canvas's.
func fit(size, canvas image.Point) image.Point {
	scale := float64(max(canvas.X, canvas.Y)) / float64(max(size.X, size.Y))
	width := int(math.Round(float64(size.X) * scale))
	height := int(math.Round(float64(size.Y) * scale))
	return image.Pt(max(1, width), max(1, height))
}
