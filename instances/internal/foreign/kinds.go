package foreign

// documents are what a download gives in place of the file that was meant.
var documents = []kind{
	{
		what:   "a web page",
		advice: "download the file itself, by its raw link",
		sign:   `(?is)^\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)\b`,
	},
	{
		what:   "a pointer of Git LFS",
		advice: "fetch the file itself, with git lfs pull",
		sign:   `^version https://git-lfs`,
	},
	{
		what:   "a PDF document",
		advice: "only plain text can be read",
		sign:   `^%PDF-`,
	},
	{
		what:   "rich text",
		advice: "save it as plain text",
		sign:   `^\{\\rtf`,
	},
}

// withSCIP is the advice for a format that SCIP reads.
func withSCIP(extension string) string {
	return `convert it with scip -c "read model` + extension + ` write problem model.lp quit"`
}

// models are tried in their order, in which a sure sign comes before a vague one.
var models = []kind{
	{
		what:       "a model in OSiL",
		advice:     withSCIP(".osil"),
		sign:       `(?s)^\s*<.*\bosil\b`,
		extensions: []string{".osil"},
	},
	{
		what:       "a model in SCIP's CIP format",
		advice:     withSCIP(".cip"),
		sign:       `^(\s*#.*\n)*\s*STATISTICS\s+Problem name`,
		extensions: []string{".cip"},
	},
	{
		what:   "a model in MathOptFormat",
		advice: `convert it in Julia with JuMP's write_to_file(read_from_file("model.mof.json"), "model.nl")`,
		sign:   `(?s)^\s*\{.*("MathOptFormat|"Scalar(Affine|Quadratic|Nonlinear)Function"|"version"\s*:\s*\{\s*"m(aj|in)or")`,
	},
	{
		what:       "a model in the Conic Benchmark Format",
		advice:     "if its cones are linear or quadratic, write them as rows in the LP format",
		sign:       `^(\s*#.*\n)*\s*VER\s+\d`,
		extensions: []string{".cbf"},
	},
	{
		what:       "a matrix in the Matrix Market format",
		advice:     `if it is a graph to cut, replace the lines up to "n n m" by "n m", and give each edge a weight`,
		sign:       `^%%MatrixMarket`,
		extensions: []string{".mtx"},
	},
	{
		what:       "a pseudo-Boolean model in OPB",
		advice:     withSCIP(".opb"),
		sign:       `^\* #variable=|^(\*.*\n\s*)+min:.*;`,
		extensions: []string{".opb"},
		resembles:  "lp",
	},
	{
		what:       "a Python script",
		advice:     `have it write the model, as Pyomo's model.write("model.nl") or gurobipy's model.write("model.lp") does`,
		sign:       `^#!.*python|(?m)^(from [\w.]+ import |import (pyomo|gurobipy|pulp|docplex|cvxpy|pyscipopt|numpy)\b)`,
		extensions: []string{".py", ".ipynb"},
	},
	{
		what:       "a Julia script",
		advice:     `have it write the model, with JuMP's write_to_file(model, "model.nl")`,
		sign:       `(?m)^(using|import) .*\bJuMP\b`,
		extensions: []string{".jl"},
	},
	{
		what:       "a model for BARON",
		advice:     "have the program that made it write .nl or LP",
		sign:       `(?m)^\s*((BINARY|INTEGER|POSITIVE)_VARIABLES\s|(LOWER|UPPER)_BOUNDS\s*\{|OBJ\s*:\s*m(in|ax)imize\s)`,
		extensions: []string{".bar"},
	},
	{
		what:   "a model in GAMS",
		advice: "have GAMS's solver CONVERT write it, with the option AmplNL",
		sign: `(?im)^\$(title|ontext|offlisting)\b|\.\.\s[^;]*=[egl]=` +
			`|^\s*((positive|binary|integer|free) )?variables\s[^;]*,[^;]*;`,
		extensions: []string{".gms"},
	},
	{
		what:       "a model in ZIMPL",
		advice:     withSCIP(".zpl"),
		sign:       `(?m)^\s*subto\s+\w+\s*:`,
		extensions: []string{".zpl"},
		resembles:  "lp",
	},
	{
		what:       "a model in AMPL or GNU MathProg",
		advice:     "convert it with ampl -ogmodel model.mod, or if it is linear with glpsol --check -m model.mod --wlp model.lp",
		sign:       `(?m)^\s*(var|param|set)\s+[A-Za-z_][^;]*;`,
		extensions: []string{".mod", ".ampl", ".gmpl"},
		resembles:  "lp",
	},
	{
		what:      "a model in lp_solve's own LP format, which is not that of CPLEX",
		advice:    "convert it with lp_solve -S1 model.lp -wfmps model.mps",
		sign:      `(?i)^(\s|//.*\n|/\*(?s:.*?)\*/)*(min|max)(imi[sz]e)?\s*:[^;:<>=\\]*;|^\s*/\* Objective function \*/`,
		resembles: "lp",
	},
}

// ownModel matches the start of an LP, MPS, .nl, QPLIB or rudy file. It is strict, so that a solution whose
// first variable is called max does not match.
const ownModel = `(?i)^(\s*[\\*].*\n)*\s*(m(in|ax)imi[sz]e\b|m(in|ax)\s*[:\n]|(NAME\b.*\s+)?(ROWS|OBJSENSE)\s)` +
	`|^[gb]\d.*\n\s*\d+ \d+ \d|^.*\n[LDCQ][CBMIG][NBLDCQ]\s.*\n?\s*m(in|ax)imize|^\s*\d+ +\d+\s*\n\s*\d+ +\d+ +[-\d]`

// plainSolution matches the solutions that we read: a heading, or nothing but names and values.
const plainSolution = `^(?i:# *Objective value|# Solution for|solution status:|objective value:|=obj=)` +
	`|^(\s*#.*\n)*(\s*[A-Za-z_]\S*[ \t]+[-+.\d][-+.\deE]*[ \t\r]*(\n|$))+\s*$`

const asLines = "write a name and a value on each line"

// solutions are those of other programs, in layouts that we do not read.
var solutions = []kind{
	{
		what:   "a solution in CPLEX's XML",
		advice: asLines + ", from the attributes of each <variable>",
		sign:   `(?s)^\s*<.*\bCPLEXSolutions?\b`,
	},
	{
		what:   "a solution in Gurobi's JSON",
		advice: "have Gurobi write a .sol file, with ResultFile=best.sol",
		sign:   `^\s*\{\s*"SolutionInfo"`,
	},
	{
		what:   "the output of bnb -json",
		advice: `write the point with -o, or convert it with jq -r '.solution | to_entries[] | "\(.key) \(.value)"'`,
		sign:   `^\s*\{\s*"status"\s*:\s*"\w+"\s*,\s*"`,
	},
	{
		what:   "a solution of HiGHS",
		advice: `keep only the lines between "# Columns" and "# Rows", each with a name and a value`,
		sign:   `^Model status\s`,
	},
	{
		what:   "a table of HiGHS",
		advice: asLines + ", from the columns Name and Primal",
		sign:   `^Columns\s+Index\s+Status`,
	},
	{
		what:   "a solution of CBC",
		advice: `convert it with awk 'NR > 1 {print $(NF-2), $(NF-1)}'`,
		sign:   `^.* - objective value\s`,
	},
	{
		what:   "a solution of GLPK",
		advice: asLines,
		sign:   `^(c )?Problem:.*\n(c )?Rows:`,
	},
	{
		what:   "the output of lp_solve",
		advice: `keep only the lines under "Actual values of the variables"`,
		sign:   `(?m)^Value of objective function:`,
	},
	{
		what:   "a .sol file for AMPL, which has no names",
		advice: asLines + ", taking the names from the model's .col file",
		sign:   `\n\s*\nOptions\r?\n\d+\r?\n|^\x06\x00{3}binary`,
	},
}
