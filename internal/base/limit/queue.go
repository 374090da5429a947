package limit

import "slices"

// Queue holds entries under paths, such as a kind of work, a caller and its address. At each level of the paths, the
// branches take turns, so a branch with many entries delays and displaces only itself.
// The zero Queue is empty. It is not safe for concurrent use.
type Queue[T any] struct {
	name    string
	size    int
	entries []T
	// turns holds the branches, the next one first.
	turns    []*Queue[T]
	branches map[string]*Queue[T]
}

// Len returns the number of entries under a path.
func (q *Queue[T]) Len(path ...string) int {
	if len(path) == 0 {
		return q.size
	}
	if branch := q.branches[path[0]]; branch != nil {
		return branch.Len(path[1:]...)
	}
	return 0
}

// Push adds an entry. All paths in one queue must have the same length.
func (q *Queue[T]) Push(entry T, path ...string) {
	q.size++
	if len(path) == 0 {
		q.entries = append(q.entries, entry)
		return
	}
	branch := q.branches[path[0]]
	if branch == nil {
		if q.branches == nil {
			q.branches = map[string]*Queue[T]{}
		}
		branch = &Queue[T]{name: path[0]}
		q.branches[branch.name], q.turns = branch, append(q.turns, branch)
	}
	branch.Push(entry, path[1:]...)
}

// Pop removes the next entry that wanted accepts. Its branch then goes to the end of the line.
func (q *Queue[T]) Pop(wanted func(T) bool) (entry T, found bool) {
	if index := slices.IndexFunc(q.entries, wanted); index >= 0 {
		return q.remove(index), true
	}
	for index, branch := range q.turns {
		if entry, found = branch.Pop(wanted); found {
			q.turns = append(slices.Delete(q.turns, index, index+1), branch)
			q.shrink(branch)
			break
		}
	}
	return entry, found
}

// Shed removes the oldest entry of the largest branch under a path, which must have entries.
func (q *Queue[T]) Shed(path ...string) T {
	var branch *Queue[T]
	switch {
	case len(path) > 0:
		branch, path = q.branches[path[0]], path[1:]
	case len(q.turns) > 0:
		branch = slices.MaxFunc(q.turns, func(a, b *Queue[T]) int { return a.size - b.size })
	default:
		return q.remove(0)
	}
	entry := branch.Shed(path...)
	q.shrink(branch)
	return entry
}

func (q *Queue[T]) remove(index int) T {
	entry := q.entries[index]
	q.entries = slices.Delete(q.entries, index, index+1)
	q.size--
	return entry
}

// shrink notes that a branch has lost an entry.
func (q *Queue[T]) shrink(branch *Queue[T]) {
	q.size--
	if branch.size == 0 {
		delete(q.branches, branch.name)
		q.turns = slices.DeleteFunc(q.turns, func(other *Queue[T]) bool { return other == branch })
	}
}
