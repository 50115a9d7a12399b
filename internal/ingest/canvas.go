package ingest

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/solver/measure"
)

const (
	colorDimension = 5
	// At most so many images, with so many pixels on the canvas, are looked at to choose between colour and grey.
	mostVoters, mostVoterPixels = 25, 4 << 20
)

// rasterizer puts the images of one request on one canvas.
type rasterizer struct {
	*reader
	// grey and color are the sizes of the canvas in those modes.
	grey, color image.Point
	scaled      map[*entry]*picture.Scaled
}

// rasterize makes the measures of the entries that are images.
func (r *reader) rasterize(entries []*entry) error {
	images := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.image == nil })
	if len(images) == 0 {
		return nil
	}
	e := rasterizer{
		reader: r, scaled: map[*entry]*picture.Scaled{},
		grey:  canvasSize(images, cmp.Or(r.options.MaxSide, DefaultMaxSide)),
		color: canvasSize(images, cmp.Or(r.options.MaxSide, DefaultColorMaxSide)),
	}
	inColor, err := e.chooseColor(images)
	if err != nil {
		return err
	}
	canvas := e.grey
	if inColor {
		canvas = e.color
		for _, img := range images {
			size := fit(img.image.Size(), canvas)
			if err := r.reserve(size.X*size.Y, colorDimension); err != nil {
				return decode.InField("max_side", err)
			}
		}
	}
	var outvoted []string
	for _, img := range images {
		copies, err := e.scale(img)
		if err != nil {
			return err
		}
		delete(e.scaled, img)
		if !isSet(r.options.ImageMode) && isPhoto(copies.BySize[thumbnailSize(img.image.Size())]) != inColor {
			outvoted = append(outvoted, img.Name)
		}
		if err := e.measure(img, copies, canvas, inColor); err != nil {
			return decode.InFile(img.Name, err)
		}
	}
	if len(outvoted) > 0 {
		r.warnf("The images mix photos and drawings. %s would not on their own be read as the others were; set image_mode to choose.", decode.List(outvoted))
	}
	r.warnOfScaling(images, canvas)
	return nil
}

// canvasSize returns the least canvas that holds every image at the scale of the largest.
func canvasSize(images []*entry, maxSide int) image.Point {
	var side int
	for _, img := range images {
		side = min(maxSide, max(side, img.image.Stored.X, img.image.Stored.Y))
	}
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

// chooseColor takes a vote, since colour and grey measures differ in dimension and cannot be mixed.
func (e *rasterizer) chooseColor(images []*entry) (bool, error) {
	if isSet(e.options.ImageMode) {
		return e.options.ImageMode == Color, nil
	}
	voters := min(len(images), mostVoters, max(1, mostVoterPixels/(e.grey.X*e.grey.Y)))
	var photos int
	for i := range voters {
		img := images[i*len(images)/voters]
		copies, err := e.scale(img)
		if err != nil {
			return false, err
		}
		if isPhoto(copies.BySize[thumbnailSize(img.image.Size())]) {
			photos++
		}
	}
	return 2*photos >= voters, nil
}

func (e *rasterizer) scale(img *entry) (*picture.Scaled, error) {
	if copies := e.scaled[img]; copies != nil {
		return copies, nil
	}
	size := img.image.Size()
	sizes := []image.Point{fit(size, e.grey), fit(size, e.color), thumbnailSize(size)}
	if e.options.ImageMode == Color {
		sizes = sizes[1:2]
	} else if isSet(e.options.ImageMode) {
		sizes = sizes[:1]
	}
	copies, err := img.image.Scale(e.ctx, sizes...)
	e.scaled[img] = copies
	return copies, decode.InFile(img.Name, err)
}

func (e *rasterizer) measure(img *entry, copies *picture.Scaled, canvas image.Point, inColor bool) error {
	p := img.image
	scaled := copies.BySize[fit(p.Size(), canvas)]
	img.Canvas = &Canvas{Width: canvas.X, Height: canvas.Y}
	var c cloud
	var how string
	if inColor {
		if !isSet(e.options.ImageMode) && !slices.ContainsFunc(scaled.Pixels, func(q picture.Pixel) bool { return q != scaled.Pixels[0] }) {
			return blankImage()
		}
		img.Canvas.Mode, img.Canvas.ColorWeight = Color, cmp.Or(e.options.ColorWeight, DefaultColorWeight)
		c, how = img.Canvas.cloud(scaled, nil), "in color mode: each pixel is a point (x, y, R, G, B) of the same mass"
	} else {
		// Averaging weakens the noise less than it would if the errors were independent.
		noise := p.CodecNoise / math.Sqrt(max(1, float64(p.Size().X)/float64(scaled.Size.X)))
		grainy := !p.Exact && isGrainy(copies.Edges[:]...)
		if e.options.KeepNoise {
			noise, grainy = 0, false
		}
		found, err := findForeground(scaled, e.options.ImageMode, noise, grainy)
		if err != nil {
			return err
		}
		img.Canvas.Mode = found.mode
		c, how = img.Canvas.cloud(scaled, found.masses), fmt.Sprintf("in %s mode: %s", found.mode, found.how)
		if err := e.reserve(len(c.masses), c.dim); err != nil {
			return err
		}
	}
	var err error
	img.Measure, err = measure.FromCoords(c.dim, c.coords, c.masses)
	img.Reading = describePicture(p, scaled.Size, canvas) + ", read " + how + "."
	return err
}

// cloud centres an image on the canvas. In colour it takes every pixel, and otherwise those with mass.
func (c *Canvas) cloud(img *picture.Raster, masses []float64) cloud {
	side, points := float64(max(c.Width, c.Height)), cloud{dim: 2}
	for i, p := range img.Pixels {
		column, row := i%img.Size.X+(c.Width-img.Size.X)/2, i/img.Size.X+(c.Height-img.Size.Y)/2
		x, y := (float64(column)+0.5)/side, (float64(row)+0.5)/side
		if p = p.OverWhite(); c.Mode == Color {
			points.dim = colorDimension
			points.coords = append(points.coords, x, y, p.R/picture.White*c.ColorWeight, p.G/picture.White*c.ColorWeight, p.B/picture.White*c.ColorWeight)
		} else if masses[i] > 0 {
			points.coords, points.masses = append(points.coords, x, y), append(points.masses, masses[i])
		}
	}
	return points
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
	var reduced []string
	mixed := false
	for _, img := range images {
		size := img.image.Size()
		if size.X > canvas.X || size.Y > canvas.Y {
			reduced = append(reduced, img.Name)
		}
		mixed = mixed || size != images[0].image.Size()
	}
	if len(reduced) > 0 {
		r.warnf("Averaged down to fit %s pixels: %s. Raise max_side to keep more detail.", dimensions(canvas), decode.List(reduced))
	}
	if mixed {
		r.warnf("The images differ in size, so each was scaled to fit one canvas of %s pixels, and centred.", dimensions(canvas))
	}
}

func (r *reader) readPages(file string, pages []picture.Page) ([]*entry, error) {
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
	if err := r.limits.checkPixels(p.Stored.X, p.Stored.Y); err != nil {
		return nil, err
	}
	if r.pixels += p.Stored.X * p.Stored.Y; r.pixels/largestImages > r.limits.Pixels {
		return nil, decode.TooLarge("the images have more than %s in all, which is the limit; scale them down", decode.Count(largestImages*r.limits.Pixels, "pixel"))
	}
	return &entry{Input: Input{Name: name}, image: p}, r.countMeasure()
}

func dimensions(size image.Point) string { return strconv.Itoa(size.X) + "×" + strconv.Itoa(size.Y) }
