package command

import "strings"

const (
	// lettersPerEdit is how many letters earn a word one edit. With more edits, most short words would be near each other.
	lettersPerEdit = 3
	// mostEdits is the limit however long a word is.
	mostEdits = 2
	// leastPrefix is the length from which the start of a name points to the name.
	leastPrefix = 3
	// leastPart is the length from which any part of a name does, and so does a word that starts with the name.
	leastPart = 5
)

// folded returns the form in which time_limit, time-limit and TimeLimit are one.
func folded(name string) string {
	return strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))
}

// nearest returns the names that a word most likely stands for. It returns none if none is near.
func nearest(word string, names []string) []string {
	var found []string
	least := 0
	for _, name := range names {
		switch distance, near := distanceTo(folded(name), folded(word)); {
		case !near:
		case found == nil || distance < least:
			found = []string{name}
			least = distance
		case distance == least:
			found = append(found, name)
		}
	}
	return found
}

// distanceTo counts the edits by which a word misses a name, and reports whether they are few.
// A part of the name, or the name with more after it, is near too, but less so than any edits that are.
func distanceTo(name, word string) (distance int, near bool) {
	letters := []rune(word)
	if distance := editDistance([]rune(name), letters); distance <= min(len(letters)/lettersPerEdit, mostEdits) {
		return distance, true
	}
	isPrefix := len(word) >= leastPrefix && strings.HasPrefix(name, word)
	isPart := len(word) >= leastPart && strings.Contains(name, word)
	goesOn := len(name) >= leastPart && strings.HasPrefix(word, name)
	return mostEdits + 1, isPrefix || isPart || goesOn
}

// editDistance returns the least number of letters to add, drop, change or swap with a neighbour that turn a into b.
func editDistance(a, b []rune) int {
	// table[i][j] is that number for the first i letters of a and the first j of b.
	table := make([][]int, len(a)+1)
	for i := range table {
		table[i] = make([]int, len(b)+1)
		for j := range table[i] {
			switch {
			case i == 0 || j == 0:
				table[i][j] = i + j
			case a[i-1] == b[j-1]:
				table[i][j] = table[i-1][j-1]
			default:
				table[i][j] = 1 + min(table[i-1][j], table[i][j-1], table[i-1][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				table[i][j] = min(table[i][j], 1+table[i-2][j-2])
			}
		}
	}
	return table[len(a)][len(b)]
}

// didYouMean returns the end of a message that suggests names, or nothing without any.
func didYouMean(names ...string) string {
	if len(names) == 0 {
		return ""
	}
	return "; did you mean " + inWords(names, "or") + "?"
}
