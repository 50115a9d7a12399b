// Package images guesses what the mass of a picture is. It tells photos from drawings and plots, finds the background,
// a frame and the noise, and puts all the images of a request on one canvas.
package images

import (
	"cmp"
	"image"
	"slices"

	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// Rasterize makes the measures of the entries that are images.
func Rasterize(r *session.Session, entries []*session.Entry) error {
	images := slices.DeleteFunc(slices.Clone(entries), func(e *session.Entry) bool { return e.Picture == nil })
	if len(images) == 0 {
		return nil
	}
	c, candidates, err := readLargest(r, images)
	if err != nil {
		return err
	}
	canvas := c.grey
	if candidates[0].mode == model.Color {
		canvas = c.color
	}
	settle := func(r *session.Session, s *candidate) (*candidate, error) { return s, s.settle(r, canvas) }
	if _, err := session.InParallel(r, candidates, settle); err != nil {
		return err
	}
	warnOfScaling(r, images, canvas)
	return nil
}

// FullSide returns the longest side of any of the entries' images.
func FullSide(entries []*session.Entry) (side int) {
	for _, e := range entries {
		if e.Picture != nil {
			side = max(side, e.Picture.Stored.X, e.Picture.Stored.Y)
		}
	}
	return side
}

func describePicture(p *picture.Picture, scaled, canvas image.Point) string {
	text := p.Source + ", " + picture.Dimensions(p.Size())
	if p.Orientation.Changes() {
		text += " once turned upright"
	}
	size := p.Size()
	switch {
	case scaled.X < size.X || scaled.Y < size.Y:
		text += ", averaged down to " + picture.Dimensions(scaled)
	case scaled != size:
		text += ", enlarged to " + picture.Dimensions(scaled)
	}
	if scaled != canvas {
		text += ", centred on a canvas of " + picture.Dimensions(canvas)
	}
	return text
}

func warnOfScaling(r *session.Session, images []*session.Entry, canvas image.Point) {
	size := images[0].Picture.Size()
	if slices.ContainsFunc(images, func(img *session.Entry) bool { return img.Picture.Size() != size }) {
		r.Warnf("The images differ in size, so each was scaled to fit one canvas of %s pixels, and centred.",
			picture.Dimensions(canvas))
	}
}

// ReadPages returns an entry for each picture of a file that the options keep.
func ReadPages(r *session.Session, file string, pages []picture.Page) ([]*session.Entry, error) {
	return r.TakeEach(file, len(pages), nil, func(i int, name string) (*session.Entry, error) {
		p, err := pages[i]()
		if err != nil {
			return nil, err
		}
		if p.Frames > 1 {
			r.Warnf("%s is an animation of %d frames, and only the first was read.", name, p.Frames)
		}
		return Entry(r, name, p)
	})
}

// Entry charges a picture to the limits. Its measure is made later, by Rasterize.
func Entry(r *session.Session, name string, p *picture.Picture) (*session.Entry, error) {
	e := &session.Entry{Input: model.Input{Name: name}, Picture: p}
	return e, cmp.Or(r.ChargePixels(p.Stored), r.CountMeasure())
}
