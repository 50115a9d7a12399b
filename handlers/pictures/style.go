package pictures

import (
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/query"
	"github.com/barycenter/barycenter/internal/render"
)

// The angles of a viewpoint may be so many degrees either way.
const mostAzimuth, mostElevation = 360, 90

func (s *Server) readStyle(values url.Values) (style render.Style, err error) {
	style.MaxSize = s.maxSize
	style.Size, err = query.Int(values, "size", 0, render.MinSize, s.maxSize)
	if err != nil {
		return style, fault.New(fault.Invalid, "size",
			"give the longer side in pixels, from %d to %d", render.MinSize, s.maxSize)
	}
	style.Bare, err = query.Bool(values, "bare")
	if err != nil {
		return style, err
	}
	style.Colormap, err = readChoice(values, "colormap", render.Colormaps())
	if err != nil {
		return style, err
	}
	style.Tone, err = readChoice(values, "tone", render.Tones())
	if err != nil {
		return style, err
	}
	style.Viewpoint = new(render.DefaultViewpoint())
	if err := readAngle(values, "azimuth", mostAzimuth, &style.Viewpoint.Azimuth); err != nil {
		return style, err
	}
	return style, readAngle(values, "elevation", mostElevation, &style.Viewpoint.Elevation)
}

// readChoice takes any letter case, and either spelling of grey.
func readChoice[T ~string](values url.Values, name string, choices []T) (T, error) {
	text := strings.ToLower(values.Get(name))
	choice := T(strings.Replace(text, "grey", "gray", 1))
	if choice == "" || slices.Contains(choices, choice) {
		return choice, nil
	}
	names := make([]string, len(choices))
	for i, known := range choices {
		names[i] = string(known)
	}
	return "", fault.New(fault.Invalid, name, "it is not known; use one of %s", strings.Join(names, ", "))
}

// readAngle leaves the angle as it is if the query has none.
func readAngle(values url.Values, name string, most float64, angle *float64) error {
	text := values.Get(name)
	if text == "" {
		return nil
	}
	degrees, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(degrees) <= most) {
		return fault.New(fault.Invalid, name, "give degrees from %g to %g", -most, most)
	}
	*angle = degrees
	return nil
}

func (s *Server) styleParameters() []*huma.Param {
	size := &huma.Schema{
		Type:    huma.TypeInteger,
		Minimum: new(float64(render.MinSize)),
		Maximum: new(float64(s.maxSize)),
	}
	parameter := func(name string, schema *huma.Schema, description string) *huma.Param {
		return &huma.Param{Name: name, In: "query", Schema: schema, Description: description}
	}
	angle := func(most, usual float64) *huma.Schema {
		return &huma.Schema{Type: huma.TypeNumber, Minimum: new(-most), Maximum: new(most), Default: usual}
	}
	usual := render.DefaultViewpoint()
	return []*huma.Param{
		parameter("size", size, "The longer side, in pixels."),
		parameter("colormap", oneOf(render.Colormaps()),
			"The default is ink, or night for images that are light on dark."),
		parameter("tone", oneOf(render.Tones()),
			"The default, linear, clips nothing. crisp smooths, sharpens and clips."),
		parameter("bare", &huma.Schema{Type: huma.TypeBoolean}, "Draw a measure without axes."),
		parameter("azimuth", angle(mostAzimuth, usual.Azimuth),
			"Where three dimensions are seen from, in degrees from the x axis towards y."),
		parameter("elevation", angle(mostElevation, usual.Elevation), "The same, in degrees up towards z."),
	}
}

func oneOf[T ~string](choices []T) *huma.Schema {
	schema := &huma.Schema{Type: huma.TypeString}
	for _, choice := range choices {
		schema.Enum = append(schema.Enum, string(choice))
	}
	return schema
}
