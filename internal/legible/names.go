package legible

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Distinct numbers each name that repeats an earlier one: a.csv, a.csv (2), a.csv (3).
func Distinct(names []string) []string {
	return Numbered(names, func(name string, n int) string { return fmt.Sprintf("%s (%d)", name, n) })
}

// Numbered is Distinct, where number says how to write the nth of a name. It skips a number that gives another's name.
func Numbered(names []string, number func(name string, n int) string) []string {
	taken := map[string]bool{}
	for _, name := range names {
		taken[name] = true
	}
	distinct := slices.Clone(names)
	last := map[string]int{} // The last number that each name was given.
	for i, name := range names {
		last[name]++
		if last[name] == 1 {
			continue
		}
		for taken[number(name, last[name])] {
			last[name]++
		}
		distinct[i] = number(name, last[name])
		taken[distinct[i]] = true
	}
	return distinct
}

// Shorten fits names into so many letters, and keeps of each what sets it apart from the others. No two come out
// equal: those that would are numbered, even past the limit. What cannot be printed becomes a space.
func Shorten(names []string, mostLetters int) []string {
	printable := make([]string, len(names))
	for i, name := range names {
		printable[i] = strings.Map(blankUnprintable, name)
	}
	// A piece is a word, a number or a single sign. A long word is several, so that a part of it can be shown.
	// The " (2)" of a repeated name keeps its brackets.
	longestPiece := max(mostLetters*2/3, 1)
	piecePattern := regexp.MustCompile(fmt.Sprintf(`[\pL\pM]{1,%d}|\(\pN+\)$|\pN{1,%[1]d}|.`, longestPiece))
	split := make([][]string, len(names))
	sharers := census{names: len(names), of: map[piece]int{}}
	for i, name := range Distinct(printable) {
		split[i] = piecePattern.FindAllString(name, -1)
		sharers.add(split[i])
	}
	short := make([]string, len(names))
	for i, pieces := range split {
		short[i] = abridge(pieces, sharers.distinguishing(pieces), mostLetters)
	}
	return Distinct(short)
}

// piece is a text at a place in a name, or anywhere in it.
type piece struct {
	place int
	text  string
}

const anywhere = -1

// census counts the names that have each piece.
type census struct {
	names int
	of    map[piece]int
}

func (c census) add(pieces []string) {
	for place, text := range pieces {
		c.of[piece{place, text}]++
		isFirstInName := slices.Index(pieces, text) == place
		if isFirstInName {
			c.of[piece{anywhere, text}]++
		}
	}
}

// distinguishing lists the places at which a name differs from some other, with the rarest pieces first.
func (c census) distinguishing(pieces []string) (places []int) {
	for place, text := range pieces {
		if c.of[piece{place, text}] < c.names {
			places = append(places, place)
		}
	}
	slices.SortStableFunc(places, func(a, b int) int {
		return cmp.Compare(c.of[piece{anywhere, pieces[a]}], c.of[piece{anywhere, pieces[b]}])
	})
	return places
}

func blankUnprintable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return ' '
}

// abridge keeps the distinguishing pieces, in their order and as far as they fit, and then as much around them as fits.
func abridge(pieces []string, distinguishing []int, mostLetters int) string {
	whole := strings.Join(pieces, "")
	if utf8.RuneCountInString(whole) <= mostLetters {
		return whole
	}
	kept := make([]bool, len(pieces))
	keepIfFits := func(place int) bool {
		kept[place] = true
		fits := utf8.RuneCountInString(elide(pieces, kept)) <= mostLetters
		kept[place] = fits
		return fits
	}
	if len(distinguishing) == 0 {
		distinguishing = []int{0, len(pieces) - 1}
	}
	for _, place := range distinguishing {
		fits := keepIfFits(place)
		if !fits {
			break
		}
	}
	for grown := true; grown; {
		grown = false
		for place := range pieces {
			isBesideKept := place > 0 && kept[place-1] || place+1 < len(kept) && kept[place+1]
			if kept[place] || !isBesideKept {
				continue
			}
			grown = keepIfFits(place)
			if grown {
				break
			}
		}
	}
	return elide(pieces, kept)
}

// elide writes an ellipsis for each stretch of pieces that are not kept.
func elide(pieces []string, kept []bool) string {
	var text strings.Builder
	for place, piece := range pieces {
		if kept[place] {
			text.WriteString(piece)
		} else if place == 0 || kept[place-1] {
			text.WriteString("…")
		}
	}
	return text.String()
}
