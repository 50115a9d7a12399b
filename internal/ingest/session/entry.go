package session

import (
	"crypto/sha256"
	"fmt"
	"path"
	"strings"

	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// Innermost returns the name of the last folder of a path, or nothing.
func Innermost(folder string) string {
	if name := path.Base(folder); name != "." && name != "/" {
		return name
	}
	return ""
}

// Entry is an input on its way, with what is needed to compare it with the others.
type Entry struct {
	model.Input
	At Location
	// Titles names the coordinates, where the file does. Axes has those names folded, to match them by.
	Titles, Axes []string
	// Commented marks names that stood in a comment, and may be mere words.
	Commented bool
	// PlainColumns marks a table or an array whose columns were taken for coordinates without a doubt.
	PlainColumns bool
	// Picture is set for an image. Its Measure is made last, when the canvas is known.
	Picture *picture.Picture
}

// Location is where an unpacked file lies.
type Location struct {
	Origin model.Origin
	// Folder is the path to the file, through any archives. Archive is the path to the one that holds it.
	Name, Folder, Archive string
}

// Place gives the measures of one unpacked file their origins.
func (at Location) Place(entries []*Entry) {
	seen := map[string]int{}
	for _, e := range entries {
		part := strings.TrimPrefix(e.Name, at.Name)
		digest := sha256.Sum256([]byte(part))
		e.At = at
		e.Origin = at.Origin
		e.Origin.Part = fmt.Sprintf("%x.%d", digest[:6], seen[part])
		seen[part]++
	}
}
