// Package cluster solves one model on several machines, through NATS JetStream.
//
// A subproblem is a checkpoint with a part of the tree. A worker resumes it for a while, and stores an
// outcome: a bound, and the subproblems that take its place. The first outcome that is stored for a
// subproblem is the only one, so the stored outcomes always form one tree. The coordinator follows
// that tree, and queues its leaves. It keeps nothing that it could not read again.
//
// A job has three things on the server:
//
//	a key-value bucket   its description, each better point, and the outcomes
//	an object store      the model as written, any priorities, the open subproblems, and points too large for a message
//	a work queue         the names of the open subproblems, with one consumer that all workers share
//
// One more bucket lists the jobs that want workers, each with its format version.
package cluster
