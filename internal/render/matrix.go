package render

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/internal/legible"
)

// heatMap is a square matrix of numbers that are not negative.
type heatMap struct {
	values                      [][]float64
	names                       []string
	rowTitle, columnTitle, unit string
}

// Distances charts the transport cost of each pair of the named measures.
func Distances(matrix [][]float64, names []string, unit string) Chart {
	return heatMap{values: matrix, names: names, unit: unit}.chart()
}

// Confusion charts how many tests of each true class (a row) were given each class (a column).
func Confusion(counts [][]float64, labels []string) Chart {
	return heatMap{values: counts, names: labels, rowTitle: "true class", columnTitle: "predicted class"}.chart()
}

func (h heatMap) chart() Chart {
	const width, height = 500, 430
	largest := 0.0
	for _, row := range h.values {
		for _, value := range row {
			largest = max(largest, value)
		}
	}
	if largest == 0 {
		largest = 1
	}
	if h.unit == "" {
		return Chart{width: height, height: height, draw: func(c draw.Canvas, colormap Colormap) {
			h.drawCells(c, colormap, largest)
		}}
	}
	// The scale has its title, its ticks and its bar.
	const besideTicks = 50
	scaleWidth := besideTicks + widestLabel(roundTicks{}.Ticks(0, largest), tickSize)
	return Chart{width: width, height: height, draw: func(c draw.Canvas, colormap Colormap) {
		cells := h.drawCells(draw.Crop(c, 0, -scaleWidth, 0, 0), colormap, largest)
		c.Min = vg.Point{X: c.Max.X - scaleWidth + margin, Y: cells.Min.Y}
		c.Max.Y = cells.Max.Y
		h.drawScale(c, colormap, largest)
	}}
}

// drawCells draws the matrix with its names, and returns the area of its cells.
func (h heatMap) drawCells(c draw.Canvas, colormap Colormap, largest float64) vg.Rectangle {
	axes := h.axes(colormap.chartTheme())
	// The cells are square, so the longer side gives way.
	area := axes.DataCanvas(c).Size()
	spareWidth, spareHeight := max(area.X-area.Y, 0), max(area.Y-area.X, 0)
	c = draw.Crop(c, spareWidth, 0, spareHeight/2, -spareHeight/2)
	axes.Add(painter(func(area draw.Canvas, _ *plot.Plot) {
		// Beyond this many, cells are smaller than a point, and each block of them shows its mean.
		const mostCells = 200
		n := min(len(h.values), mostCells)
		side := area.Size().Scale(1 / vg.Length(n))
		fontSize := h.fontSize(side.X)
		for r := range n {
			for column := range n {
				corner := vg.Point{X: area.Min.X + side.X*vg.Length(column), Y: area.Max.Y - side.Y*vg.Length(r+1)}
				value := h.blockMean(r, column, n)
				cell := vg.Rectangle{Min: corner, Max: corner.Add(side)}
				shade := heat(colormap.ramp(), value/largest)
				fillCell(area, cell, shade)
				if fontSize > 0 {
					writeCell(area, cell, shade, value, fontSize)
				}
			}
		}
	}))
	axes.Draw(c)
	return axes.DataCanvas(c).Rectangle
}

// blockMean returns the mean of one block, where the matrix is cut into so many blocks each way.
func (h heatMap) blockMean(row, column, blocks int) float64 {
	n := len(h.values)
	var sum, count float64
	for _, values := range h.values[row*n/blocks : (row+1)*n/blocks] {
		for _, value := range values[column*n/blocks : (column+1)*n/blocks] {
			sum += value
			count++
		}
	}
	return sum / count
}

func fillCell(c draw.Canvas, cell vg.Rectangle, shade color.RGBA) {
	// Cells overlap a little, or the paper would show through their seams.
	const overlap = 0.5
	c.SetColor(shade)
	cell.Min.Y -= overlap
	cell.Max.X += overlap
	c.Fill(cell.Path())
}

const cellDigits = 3

func writeCell(c draw.Canvas, cell vg.Rectangle, shade color.RGBA, value float64, fontSize vg.Length) {
	ink := Ink.theme().text
	if isDark(shade) {
		ink = Ink.theme().paper
	}
	middle := cell.Min.Add(cell.Size().Scale(0.5))
	c.FillText(centred(lettering(fontSize, ink)), middle, legible.Number(value, cellDigits))
}

// fontSize returns the one at which every number fits into its cell, or 0 if that would be too small to read.
func (h heatMap) fontSize(side vg.Length) vg.Length {
	const least, room = 7, 1.05 * roomForFont
	size := min(labelSize, side/2)
	for _, row := range h.values {
		if size < least {
			break
		}
		for _, value := range row {
			widthPerPoint := lettering(labelSize, nil).Width(legible.Number(value, cellDigits)) / labelSize
			size = min(size, side/(room*widthPerPoint))
		}
	}
	if size < least {
		return 0
	}
	return size
}

// heat leaves out the start of the colormap, so that a cell of 0 stands out from the paper.
func heat(colors *ramp, intensity float64) color.RGBA {
	const start = 0.05
	return colors.at(start + (1-start)*intensity)
}

func (h heatMap) axes(colors theme) *plot.Plot {
	const mostNames, mostLetters, uprightLetters = 25, 18, 40
	axes := newPlot(colors, h.columnTitle, h.rowTitle)
	n := len(h.names)
	var across, down plot.ConstantTicks
	names := legible.Shorten(h.names, mostLetters)
	every := (n-1)/mostNames + 1
	letters := 0
	for i := 0; i < n; i += every {
		name := names[i]
		letters = max(letters, len([]rune(name)))
		across = append(across, plot.Tick{Value: float64(i) + 0.5, Label: name})
		down = append(down, plot.Tick{Value: float64(n-i) - 0.5, Label: name + " "})
	}
	axes.X.Tick.Marker, axes.Y.Tick.Marker = across, down
	if letters*len(across) > uprightLetters {
		axes.X.Tick.Label.Rotation = math.Pi / 2
		axes.X.Tick.Label.XAlign, axes.X.Tick.Label.YAlign = draw.XRight, draw.YCenter
		for i := range across {
			across[i].Label += "   "
		}
	}
	for _, axis := range []*plot.Axis{&axes.X, &axes.Y} {
		axis.Min, axis.Max = 0, float64(n)
		axis.Padding = 3
		// The cells are their own frame, so the axis shows only its names.
		axis.Width = 0
		axis.Tick.Width, axis.Tick.Length = 0, 0
	}
	return axes
}

func (h heatMap) drawScale(c draw.Canvas, colormap Colormap, largest float64) {
	const barWidth, bands = 10, 64
	axes := newPlot(colormap.chartTheme(), "", h.unit)
	axes.HideX()
	axes.Y.Min, axes.Y.Max = 0, largest
	axes.Y.Width = 0
	axes.Add(painter(func(area draw.Canvas, _ *plot.Plot) {
		for band := range bands {
			area.SetColor(heat(colormap.ramp(), (float64(band)+0.5)/bands))
			area.Fill(vg.Rectangle{
				Min: vg.Point{X: area.Min.X, Y: area.Y(float64(band) / bands)},
				Max: vg.Point{X: area.Min.X + barWidth, Y: area.Max.Y},
			}.Path())
		}
	}))
	axes.Draw(c)
}
