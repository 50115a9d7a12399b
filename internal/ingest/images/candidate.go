package images

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

const colorDimension = 5

// grey is an image of one channel.
type grey = picture.Raster[float64]

// anyGrey stands for any mode but Color, whichever the image suggests.
const anyGrey model.ImageMode = "grey"

// candidate is one way to read an image. Another may replace it, once all the images of the request have been seen.
type candidate struct {
	*session.Entry
	foreground
	points clouds.Cloud
	// refusal is why the image cannot be read in this way.
	refusal error
	// warnings are given only if this candidate is kept.
	warnings model.Warnings
}

// read reads an image in a mode, or in the one that it suggests. Its error is one that no other mode would avoid.
func (c canvases) read(r *session.Session, img *session.Entry, mode model.ImageMode) (*candidate, error) {
	p := img.Picture
	mayBeColor := !model.IsSet(mode)
	if mode == anyGrey || mode == model.Auto {
		mode = ""
	}
	if mode == "" && holdsMasses(p) {
		mode = model.Density
	}
	if mode == model.Density {
		p = p.AsNumbers()
	}
	own := r.Part()
	reading := &candidate{Entry: img}
	var colors picture.Raster[picture.Pixel]
	err := p.Use(r.Context, func(d picture.Decoded) error {
		var small thumbnail
		if !d.Grey && (mode == "" || mode == model.Density) {
			small = examineThumbnail(d)
		}
		greySize := fit(d.Size(), c.grey)
		switch {
		case mode == model.Color || mayBeColor && small.isPhoto:
			colors = small.colors
			if size := fit(d.Size(), c.color); colors.Size != size {
				colors = d.Colors(size)
			}
			reading.mode = model.Color
			reading.how = "each pixel is a point (x, y, R, G, B) of the same mass"
		case mode == model.Density && small.colorMap == nil:
			reading.foreground, reading.refusal = findDensity(own, img.Name, d, greySize)
		default:
			reading.foreground, reading.refusal = findForeground(own, d, greySize, mode, small)
		}
		return nil
	})
	switch {
	case err != nil && r.Context.Err() == nil:
		// A damaged image is refused with the blank ones, once the mode is settled.
		reading.refusal = err
		err = nil
	case err != nil || reading.refusal != nil:
	case reading.mode == model.Color:
		if !model.IsSet(r.Options.ImageMode) && hasOneColor(colors.Pixels) {
			reading.refusal = blankImage()
		}
		reading.points, err = colorCloud(r, colors, c.color)
	default:
		reading.points, err = greyCloud(r, reading.masses, c.grey)
	}
	reading.masses = grey{} // The points have them now.
	reading.warnings = own.Warnings
	return reading, decode.InFile(img.Name, err)
}

func hasOneColor(pixels []picture.Pixel) bool {
	return !slices.ContainsFunc(pixels, func(p picture.Pixel) bool { return p != pixels[0] })
}

// holdsMasses reports whether an image's values are masses, and not levels of brightness. That is so for floats, and
// for an array of anything but bytes.
func holdsMasses(p *picture.Picture) bool {
	if p.Numbers == nil {
		return false
	}
	e := p.Numbers.Element
	return e.Kind == array.Float || p.Exact && (e.Kind != array.Unsigned || e.Size > 1)
}

// findDensity takes the values as the masses.
func findDensity(r *session.Session, name string, d picture.Decoded, size image.Point) (foreground, error) {
	var found clouds.Tally
	if d.Grey {
		// Negative values go before averaging lets them cancel positive ones.
		scan := d.Row
		d.Row = func(y int, row []float64) {
			scan(y, row)
			found.Clip(row)
		}
	}
	masses := d.Brightness(size)
	if !d.Grey {
		found.Clip(masses.Pixels)
	}
	if !model.IsSet(r.Options.ImageMode) && hasWhiteBorder(masses) {
		w := r.WarnOf(name, "The values in %s were read as masses, and are highest all along the border. "+
			"If that is white paper, set image_mode to dark.")
		offerMode(w, model.Dark)
	}
	density := foreground{mode: model.Density, masses: masses, how: "the values are the masses"}
	return density, clouds.ReportTally(r, found, name, clouds.Pixel)
}

// hasWhiteBorder reports whether the whole border is 1, or 255, and that is the greatest value but not the only one.
func hasWhiteBorder(img grey) bool {
	edge := decode.Pick(img.Pixels, img.Border())
	white := edge[0]
	if white != 1 && white != 0xff || spanOf(edge).width() != 0 {
		return false
	}
	all := spanOf(img.Pixels)
	return all.high == white && all.low < white
}

// centres returns the coordinates of the columns and the rows of an image that is centred on a canvas.
func centres(size, canvas image.Point) (xs, ys []float64) {
	along := func(length, room int) []float64 {
		positions := make([]float64, length)
		for i := range positions {
			positions[i] = (float64(i+(room-length)/2) + 0.5) / float64(max(canvas.X, canvas.Y))
		}
		return positions
	}
	return along(size.X, canvas.X), along(size.Y, canvas.Y)
}

// greyCloud takes the pixels that have mass, and may take over their memory.
func greyCloud(r *session.Session, masses grey, canvas image.Point) (clouds.Cloud, error) {
	var atoms int
	for _, mass := range masses.Pixels {
		if mass > 0 {
			atoms++
		}
	}
	if err := r.Reserve(atoms, 2); err != nil {
		return clouds.Cloud{}, err
	}
	c := clouds.Cloud{Dim: 2, Coords: make([]float64, 0, 2*atoms), Masses: masses.Pixels[:0]}
	if wastesMemory := 4*atoms < 3*len(masses.Pixels); wastesMemory {
		c.Masses = make([]float64, 0, atoms)
	}
	xs, ys := centres(masses.Size, canvas)
	for row, y := range ys {
		for column, mass := range masses.Row(row) {
			if mass > 0 {
				c.Coords = append(c.Coords, xs[column], y)
				c.Masses = append(c.Masses, mass)
			}
		}
	}
	return c, nil
}

func colorCloud(r *session.Session, colors picture.Raster[picture.Pixel], canvas image.Point) (clouds.Cloud, error) {
	if err := r.Reserve(len(colors.Pixels), colorDimension); err != nil {
		return clouds.Cloud{}, decode.InField("max_side", err)
	}
	c := clouds.Cloud{
		Dim:    colorDimension,
		Coords: make([]float64, 0, colorDimension*len(colors.Pixels)),
		Masses: slices.Repeat([]float64{1}, len(colors.Pixels)),
	}
	xs, ys := centres(colors.Size, canvas)
	weight := cmp.Or(r.Options.ColorWeight, model.DefaultColorWeight)
	for row, y := range ys {
		for column, p := range colors.Row(row) {
			p = p.OverWhite()
			c.Coords = append(c.Coords, xs[column], y,
				p.R/picture.White*weight, p.G/picture.White*weight, p.B/picture.White*weight)
		}
	}
	return c, nil
}

// settle keeps the candidate, and makes the image's measure of it.
func (s *candidate) settle(r *session.Session, canvas image.Point) (err error) {
	if s.refusal != nil {
		return r.Refuse(s.At, decode.InFile(s.Name, s.refusal))
	}
	r.MergeWarnings(s.warnings)
	if !model.IsSet(r.Options.ImageMode) {
		doubtForeground(r, s.Name, s.foreground)
	}
	s.Canvas = &model.Canvas{Width: canvas.X, Height: canvas.Y, Mode: s.mode}
	if s.mode == model.Color {
		s.Canvas.ColorWeight = cmp.Or(r.Options.ColorWeight, model.DefaultColorWeight)
	}
	scaled := fit(s.Picture.Size(), canvas)
	s.Reading = fmt.Sprintf("%s, read in %s mode: %s.", describePicture(s.Picture, scaled, canvas), s.mode, s.how)
	s.Measure, err = s.points.DistinctMeasure()
	return r.Refuse(s.At, decode.InFile(s.Name, err))
}

// codecNoise returns the noise that lossy compression leaves in an image once it is scaled to a size. Averaging weakens
// it less than it would if the errors were independent.
func codecNoise(p *picture.Picture, size image.Point) float64 {
	return p.CodecNoise / math.Sqrt(max(1, float64(p.Size().X)/float64(size.X)))
}
