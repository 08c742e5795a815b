package command

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/internal/technique"
)

var update = flag.Bool("update", false, "rewrite the tables of options in the docs")

func flagTable() string {
	table := "| Flag | For | Default | Meaning |\n| --- | --- | --- | --- |\n"
	for _, o := range new(settings).table() {
		var verbs []string
		for _, verb := range Bnb().namedVerbs() {
			if _, found := optionNamed(verb.options(&Run{}), o.Name); found {
				verbs = append(verbs, verb.Name)
			}
		}
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n",
			strings.TrimSpace("-"+o.Name+" "+o.Argument), strings.Join(verbs, ", "), o.Default, o.Help)
	}
	return table
}

func synonymTable() string {
	table := "| Key | Other solvers' names | Value |\n| --- | --- | --- |\n"
	for _, s := range synonyms {
		key := "none"
		if s.flag != "" {
			key = "`" + keyOf(s.flag) + "`"
		}
		table += fmt.Sprintf("| %s | `%s` | %s |\n", key, strings.Join(strings.Fields(s.names), "`, `"), s.note)
	}
	return table
}

func techniqueTable() string {
	table := "| Name | Kind | What it is |\n| --- | --- | --- |\n"
	for _, t := range bnb.Techniques() {
		table += fmt.Sprintf("| `%s` | %s | %s |\n", t.Name, t.Kind, t.Summary)
	}
	return table + fmt.Sprintf("| `%s` | group | %s |\n", technique.Paper, paperSummary())
}

func TestDocsHaveTheTablesOfOptions(t *testing.T) {
	for table, path := range map[string]string{
		flagTable():      "docs/command.md",
		techniqueTable(): "docs/command.md",
		synonymTable():   "docs/modelling.md",
	} {
		page := strings.ReplaceAll(contentOf(t, root+path), "\r\n", "\n")
		header, _, _ := strings.Cut(table, "\n")
		before, rest, _ := strings.Cut(page, header)
		_, after, _ := strings.Cut(rest, "\n\n")
		want := before + table + "\n" + after
		if *update {
			written(t, root, path, want)
		} else if page != want {
			t.Errorf("%s is out of date: run go test ./cmd/internal/command -run Docs -update", path)
		}
	}
}
