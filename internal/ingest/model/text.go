package model

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/barycenter/barycenter/internal/decode"
)

const maxNameLength = 200

// Printable makes a name from a file fit to store and to show on one line.
func Printable(name string) string {
	// A Mac decomposes the accents of file names, and a class must be the same from either source.
	name = norm.NFC.String(name)
	name = strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, name)
	return decode.Shorten(strings.TrimSpace(name), maxNameLength)
}

// Storable makes text fit for any database.
func Storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", ""), "?")
}
