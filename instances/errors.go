package instances

import "fmt"

// A FileError says where and why a model could not be read.
type FileError struct {
	// File is empty if the model did not come from a named file.
	File  string
	Line  int
	Cause string
}

func (e *FileError) Error() string {
	if e.File == "" {
		return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}
