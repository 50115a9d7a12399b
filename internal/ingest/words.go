package ingest

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"golang.org/x/text/unicode/norm"
)

// count gives "1 point" and "1,200 points".
func count(n int, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, noun, "")
}

func byteSize(n int64) string { return humanize.IBytes(uint64(max(n, 0))) }

// quote shows a piece of a user's file in a message.
func quote(text string) string { return strconv.Quote(shorten(text, 40)) }

func shorten(text string, length int) string {
	for at := range text {
		if length--; length < 0 {
			return text[:at] + "…"
		}
	}
	return text
}

// list names the first few of some things.
func list(names []string) string {
	const shown = 8
	var parts []string
	for _, name := range names[:min(len(names), shown)] {
		parts = append(parts, shorten(name, 40))
	}
	if len(names) > shown {
		return strings.Join(parts, ", ") + " and " + strconv.Itoa(len(names)-shown) + " more"
	}
	return strings.Join(parts, ", ")
}

// printable makes a name from a file fit to store and to show on one line.
func printable(name string) string {
	// A Mac decomposes the accents of file names, and a class must be the same from either source.
	return shorten(strings.TrimSpace(strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, norm.NFC.String(name))), maxNameLength)
}

// part names one of the several measures in a file.
func part(file, key string) string { return file + "[" + key + "]" }
