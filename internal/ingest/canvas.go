package ingest

import (
	"cmp"
	"image"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
)

// canvases are the sizes of a request's canvas in the grey modes and in colour.
type canvases struct{ grey, color image.Point }

// rasterize makes the measures of the entries that are images.
func (r *reader) rasterize(entries []*entry) error {
	images := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.image == nil })
	if len(images) == 0 {
		return nil
	}
	c, sights, err := r.lookAtLargest(images)
	if err != nil {
		return err
	}
	canvas := c.grey
	if sights[0].mode == Color {
		canvas = c.color
	}
	if _, err := inParallel(r, sights, func(r *reader, s *sight) (*sight, error) { return s, s.settle(r, canvas) }); err != nil {
		return err
	}
	r.warnOfScaling(images, canvas)
	return nil
}

// lookAtLargest reads the images on the largest canvas that the options and limits allow. That is one on which every
// pixel could be an atom, or the full one if they then prove to have so little ink that it fits.
func (r *reader) lookAtLargest(images []*entry) (canvases, []*sight, error) {
	atoms, coordinates := r.atoms.Load(), r.coordinates.Load()
	look := func(greySide int) (canvases, []*sight, error) {
		r.atoms.Store(atoms)
		r.coordinates.Store(coordinates)
		return r.lookAtAll(images, greySide)
	}
	if r.options.MaxSide > 0 {
		return look(r.options.MaxSide)
	}
	room := min(r.limits.ImageAtoms, r.limits.Atoms-int(atoms))
	mostSide := min(FullMaxSide, r.limits.Side)
	safeSide := DefaultMaxSide + sort.Search(mostSide-DefaultMaxSide, func(more int) bool {
		return area(canvasSize(images, DefaultMaxSide+more+1)) > room/len(images)
	})
	warnings := slices.Clone(r.warnings)
	c, sights, err := look(safeSide)
	if err != nil || sights[0].mode == Color {
		return c, sights, err
	}
	growth := float64(area(canvasSize(images, mostSide))) / float64(area(c.grey))
	inkFits := growth*float64(r.atoms.Load()-atoms) <= float64(room)
	if growth <= 1 || !inkFits {
		return c, sights, nil
	}
	for _, side := range []int{mostSide, safeSide} {
		// The second try is for noise that averaging had hidden.
		r.warnings = slices.Clone(warnings)
		if c, sights, err = look(side); err == nil {
			break
		}
	}
	return c, sights, err
}

func (r *reader) lookAtAll(images []*entry, greySide int) (canvases, []*sight, error) {
	c := canvases{
		grey:  canvasSize(images, greySide),
		color: canvasSize(images, cmp.Or(r.options.MaxSide, DefaultColorMaxSide)),
	}
	sights, err := inParallel(r, images, func(r *reader, img *entry) (*sight, error) { return c.look(r, img, r.options.ImageMode) })
	if err == nil && !isSet(r.options.ImageMode) {
		err = c.agree(r, sights)
	}
	return c, sights, err
}

func area(size image.Point) int { return size.X * size.Y }

// Side returns the length of the longer side.
func (c Canvas) Side() int { return max(c.Width, c.Height) }

// fullSide returns the longest side of any of the entries' images.
func fullSide(entries []*entry) (side int) {
	for _, e := range entries {
		if e.image != nil {
			side = max(side, e.image.Stored.X, e.image.Stored.Y)
		}
	}
	return side
}

// canvasSize returns the least canvas that holds every image at the scale of the largest.
func canvasSize(images []*entry, maxSide int) image.Point {
	side := min(maxSide, fullSide(images))
	var canvas image.Point
	for _, img := range images {
		size := fit(img.image.Size(), image.Pt(side, side))
		canvas = image.Pt(max(canvas.X, size.X), max(canvas.Y, size.Y))
	}
	return canvas
}

// fit scales size until its longer side is as long as the canvas's.
func fit(size, canvas image.Point) image.Point {
	scale := float64(max(canvas.X, canvas.Y)) / float64(max(size.X, size.Y))
	return image.Pt(max(1, int(math.Round(float64(size.X)*scale))), max(1, int(math.Round(float64(size.Y)*scale))))
}

// agree takes a vote, since colour and grey measures differ in dimension and cannot be mixed.
func (c canvases) agree(r *reader, sights []*sight) error {
	isColor := func(s *sight) bool { return s.mode == Color }
	inColor, mode := share(sights, isColor) >= 0.5, anyGrey
	if inColor {
		mode = Color
	}
	outvoted := slices.DeleteFunc(slices.Clone(sights), func(s *sight) bool { return isColor(s) == inColor })
	for _, s := range outvoted {
		r.warnOf(s.Name, "The images mix photos and drawings. %s would not on their own be read as the others were; set image_mode to choose.").offerMode(cmp.Or(s.mode, Dark))
	}
	if err := c.lookAgain(r, outvoted, mode); err != nil || inColor {
		return err
	}
	// Photos follow the other photos, and cropped drawings the other drawings.
	return cmp.Or(c.agreeOnPolarity(r, sights, shadedPicture, shadedPicture), c.agreeOnPolarity(r, sights, croppedDrawing, plainPicture))
}

// agreeOnPolarity gives the images of a kind, whose borders tell little, the mode that most of them and of the voters have.
func (c canvases) agreeOnPolarity(r *reader, sights []*sight, kind, voters pictureKind) error {
	votes := map[ImageMode]int{}
	for _, s := range sights {
		if s.kind == kind || s.kind == voters {
			votes[s.mode]++
		}
	}
	mode := Light
	if votes[Dark] > votes[Light] {
		mode = Dark
	}
	outvoted := slices.DeleteFunc(slices.Clone(sights), func(s *sight) bool { return s.kind != kind || s.mode != opposite(mode) })
	err := c.lookAgain(r, outvoted, mode)
	for _, s := range outvoted {
		s.kind, s.how = kind, s.how+", as in most of the other images"
	}
	return err
}

func (c canvases) lookAgain(r *reader, sights []*sight, mode ImageMode) error {
	for _, s := range sights {
		r.release(len(s.points.masses), s.points.dim)
		s.points = cloud{}
	}
	_, err := inParallel(r, sights, func(r *reader, s *sight) (*sight, error) {
		again, err := c.look(r, s.entry, mode)
		*s = *again
		return s, err
	})
	return err
}

func describePicture(p *picture.Picture, scaled, canvas image.Point) string {
	text := p.Source + ", " + dimensions(p.Size())
	if p.Orientation.Changes() {
		text += " once turned upright"
	}
	switch size := p.Size(); {
	case scaled.X < size.X || scaled.Y < size.Y:
		text += ", averaged down to " + dimensions(scaled)
	case scaled != size:
		text += ", enlarged to " + dimensions(scaled)
	}
	if scaled != canvas {
		text += ", centred on a canvas of " + dimensions(canvas)
	}
	return text
}

func (r *reader) warnOfScaling(images []*entry, canvas image.Point) {
	mixed := slices.ContainsFunc(images, func(img *entry) bool { return img.image.Size() != images[0].image.Size() })
	if mixed {
		r.warnf("The images differ in size, so each was scaled to fit one canvas of %s pixels, and centred.", dimensions(canvas))
	}
}

func (r *reader) readPages(file string, pages []picture.Page) ([]*entry, error) {
	if r.options.ArrayLayout == LayoutVolume && len(pages) > 1 {
		e, err := r.readPagesAsVolume(file, pages)
		return []*entry{e}, err
	}
	return r.takeEach(file, len(pages), nil, func(i int, name string) (*entry, error) {
		p, err := pages[i]()
		if err != nil {
			return nil, err
		}
		if p.Frames > 1 {
			r.warnf("%s is an animation of %d frames, and only the first was read.", name, p.Frames)
		}
		return r.pictureEntry(name, p)
	})
}

func (r *reader) pictureEntry(name string, p *picture.Picture) (*entry, error) {
	return &entry{Input: Input{Name: name}, image: p}, cmp.Or(r.chargePixels(p.Stored), r.countMeasure())
}

func (r *reader) chargePixels(size image.Point) error {
	if err := r.limits.checkPixels(size.X, size.Y); err != nil {
		return err
	}
	if r.pixels.Add(int64(size.X*size.Y))/largestImages > int64(r.limits.Pixels) {
		return decode.TooLarge("the images have more than %s in all, which is the limit; scale them down", decode.Count(largestImages*r.limits.Pixels, "pixel"))
	}
	return nil
}

func dimensions(size image.Point) string { return strconv.Itoa(size.X) + "×" + strconv.Itoa(size.Y) }
