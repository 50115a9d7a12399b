package pictures

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
)

func (s *Server) readStyle(query url.Values) (style render.Style, err error) {
	if text := query.Get("size"); text != "" {
		if style.Size, err = strconv.Atoi(text); err != nil || style.Size < render.MinSize || style.Size > s.maxSize {
			return style, fault.New(fault.Invalid, "size", "give the longer side in pixels, from %d to %d", render.MinSize, s.maxSize)
		}
	}
	if text := query.Get("bare"); text != "" {
		if style.Bare, err = strconv.ParseBool(text); err != nil {
			return style, fault.New(fault.Invalid, "bare", "give true or false")
		}
	}
	style.Colormap = render.Colormap(strings.Replace(strings.ToLower(query.Get("colormap")), "grey", "gray", 1))
	if style.Colormap != "" && !slices.Contains(render.Colormaps(), style.Colormap) {
		return style, fault.New(fault.Invalid, "colormap", "it is not known; use one of %s", strings.Join(colormapNames(), ", "))
	}
	style.MaxSize = s.maxSize
	return style, nil
}

func colormapNames() []string {
	var names []string
	for _, colormap := range render.Colormaps() {
		names = append(names, string(colormap))
	}
	return names
}
