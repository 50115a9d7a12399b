package naming

import (
	"regexp"
	"slices"
)

// These take plain names: lat, Latitude (°), pickup_latitude, decimalLatitude, lat_deg, geo.lng.
var (
	latitudeName  = regexp.MustCompile(`(^|[._ -])lat(_?d(eg(rees)?|d))?\d?($|[._ -])|latitud`)
	longitudeName = regexp.MustCompile(`(^|[._ -])(lon|long|lng)(_?d(eg(rees)?|d))?\d?($|[._ -])|longitud`)
)

// PlaceColumns returns which of the names are of latitudes, and which of longitudes.
func PlaceColumns(names []string) (latitudes, longitudes []int) {
	for column, name := range names {
		switch plain := Plain(name); {
		case latitudeName.MatchString(plain):
			latitudes = append(latitudes, column)
		case longitudeName.MatchString(plain):
			longitudes = append(longitudes, column)
		}
	}
	return latitudes, longitudes
}

// LongitudeFirst reports whether axes are named as a longitude, and then as a latitude.
func LongitudeFirst(axes []string) bool {
	latitudes, longitudes := PlaceColumns(axes)
	return slices.Equal(longitudes, []int{0}) && slices.Equal(latitudes, []int{1})
}
