package ingest

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

const (
	colorDimension = 5
	// At most so many images, with so many pixels on the canvas, are looked at to choose between colour and grey.
	mostVoters, mostVoterPixels = 25, 4 << 20
)

// easel puts the images of one request on one canvas.
type easel struct {
	*reader
	// grey and color are the sizes of the canvas in those modes.
	grey, color image.Point
	developed   map[*entry]*prints
}

// paint makes the measures of the entries that are images.
func (r *reader) paint(entries []*entry) error {
	images := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.picture == nil })
	if len(images) == 0 {
		return nil
	}
	e := easel{
		reader: r, developed: map[*entry]*prints{},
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
			size := fit(img.picture.size(), canvas)
			if err := r.reserve(size.X*size.Y, colorDimension); err != nil {
				return inField("max_side", err)
			}
		}
	}
	var outvoted []string
	for _, img := range images {
		developed, err := e.develop(img)
		if err != nil {
			return err
		}
		delete(e.developed, img)
		if !isSet(r.options.ImageMode) && isPhoto(developed.thumbnail(img.picture)) != inColor {
			outvoted = append(outvoted, img.Name)
		}
		if err := e.measure(img, developed, canvas, inColor); err != nil {
			return inFile(img.Name, err)
		}
	}
	if len(outvoted) > 0 {
		r.warnf("The images mix photos and drawings. %s would not on their own be read as the others were; set image_mode to choose.", list(outvoted))
	}
	r.warnOfScaling(images, canvas)
	return nil
}

// canvasSize returns the least canvas that holds every image at the scale of the largest.
func canvasSize(images []*entry, maxSide int) image.Point {
	var side int
	for _, img := range images {
		side = min(maxSide, max(side, img.picture.stored.X, img.picture.stored.Y))
	}
	var canvas image.Point
	for _, img := range images {
		size := fit(img.picture.size(), image.Pt(side, side))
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
func (e *easel) chooseColor(images []*entry) (bool, error) {
	if isSet(e.options.ImageMode) {
		return e.options.ImageMode == Color, nil
	}
	voters := min(len(images), mostVoters, max(1, mostVoterPixels/(e.grey.X*e.grey.Y)))
	var photos int
	for i := range voters {
		img := images[i*len(images)/voters]
		developed, err := e.develop(img)
		if err != nil {
			return false, err
		}
		if isPhoto(developed.thumbnail(img.picture)) {
			photos++
		}
	}
	return 2*photos >= voters, nil
}

func (e *easel) develop(img *entry) (*prints, error) {
	if developed := e.developed[img]; developed != nil {
		return developed, nil
	}
	size := img.picture.size()
	sizes := []image.Point{fit(size, e.grey), fit(size, e.color), thumbnailSize(size)}
	if e.options.ImageMode == Color {
		sizes = sizes[1:2]
	} else if isSet(e.options.ImageMode) {
		sizes = sizes[:1]
	}
	developed, err := img.picture.develop(e.ctx, sizes...)
	e.developed[img] = developed
	return developed, inFile(img.Name, err)
}

func (e *easel) measure(img *entry, developed *prints, canvas image.Point, inColor bool) error {
	p := img.picture
	scaled := developed.bySize[fit(p.size(), canvas)]
	img.Canvas = &Canvas{Width: canvas.X, Height: canvas.Y}
	var c cloud
	var how string
	if inColor {
		if !isSet(e.options.ImageMode) && !slices.ContainsFunc(scaled.pixels, func(q pixel) bool { return q != scaled.pixels[0] }) {
			return blankImage()
		}
		img.Canvas.Mode, img.Canvas.ColorWeight = Color, cmp.Or(e.options.ColorWeight, DefaultColorWeight)
		c, how = colorCloud(scaled, img.Canvas), "in color mode: each pixel is a point (x, y, R, G, B) of the same mass"
	} else {
		// Averaging weakens the noise less than it would if the errors were independent.
		noise := p.codecNoise / math.Sqrt(max(1, float64(p.size().X)/float64(scaled.size.X)))
		grainy := developed.grainy
		if e.options.KeepNoise {
			noise, grainy = 0, false
		}
		found, err := findInk(scaled, e.options.ImageMode, noise, grainy)
		if err != nil {
			return err
		}
		img.Canvas.Mode = found.mode
		c, how = inkCloud(scaled, found.masses, img.Canvas), fmt.Sprintf("in %s mode: %s", found.mode, found.how)
		if err := e.reserve(len(c.masses), c.dim); err != nil {
			return err
		}
	}
	var err error
	img.Measure, err = measure.FromCoords(c.dim, c.coords, c.masses)
	img.Reading = p.describe(scaled.size, canvas) + ", read " + how + "."
	return err
}

// position returns the point of pixel i of an image that is centred on the canvas.
func (c *Canvas) position(img *raster, i int) (x, y float64) {
	side := float64(max(c.Width, c.Height))
	column, row := i%img.size.X+(c.Width-img.size.X)/2, i/img.size.X+(c.Height-img.size.Y)/2
	return (float64(column) + 0.5) / side, (float64(row) + 0.5) / side
}

func inkCloud(img *raster, masses []float64, canvas *Canvas) cloud {
	c := cloud{dim: 2}
	for i, mass := range masses {
		if mass > 0 {
			x, y := canvas.position(img, i)
			c.coords, c.masses = append(c.coords, x, y), append(c.masses, mass)
		}
	}
	return c
}

func colorCloud(img *raster, canvas *Canvas) cloud {
	c := cloud{dim: colorDimension}
	for i, p := range img.pixels {
		x, y := canvas.position(img, i)
		p = p.overWhite()
		c.coords = append(c.coords, x, y, p.r/white*canvas.ColorWeight, p.g/white*canvas.ColorWeight, p.b/white*canvas.ColorWeight)
	}
	return c
}

func (p *picture) describe(scaled, canvas image.Point) string {
	text := p.source + ", " + dimensions(p.size())
	if p.orientation.changes() {
		text += " once turned upright"
	}
	switch size := p.size(); {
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
		size := img.picture.size()
		if size.X > canvas.X || size.Y > canvas.Y {
			reduced = append(reduced, img.Name)
		}
		mixed = mixed || size != images[0].picture.size()
	}
	if len(reduced) > 0 {
		r.warnf("Averaged down to fit %s pixels: %s. Raise max_side to keep more detail.", dimensions(canvas), list(reduced))
	}
	if mixed {
		r.warnf("The images differ in size, so each was scaled to fit one canvas of %s pixels, and centred.", dimensions(canvas))
	}
}
