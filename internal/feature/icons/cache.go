package icons

import (
	"container/list"
	"sync"
	"time"
)

// entryOverhead is charged for each entry, so that sites without an icon count against the bound too.
const entryOverhead = 512

// cache keeps the most recently used icons within a number of bytes. It is in memory, so no list of domains is on disk.
type cache struct {
	mu       sync.Mutex
	free     int64
	recency  list.List
	byDomain map[string]*list.Element
}

type entry struct {
	domain  string
	icon    []byte // nil if the site has none
	expires time.Time
}

func (e entry) size() int64 { return int64(cap(e.icon)) + entryOverhead }

func newCache(size int64) *cache { return &cache{free: size, byDomain: map[string]*list.Element{}} }

func (c *cache) get(domain string, now time.Time) (icon []byte, known bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	element := c.byDomain[domain]
	if element == nil || !entryOf(element).expires.After(now) {
		return nil, false
	}
	c.recency.MoveToFront(element)
	return entryOf(element).icon, true
}

func (c *cache) put(added entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if old := c.byDomain[added.domain]; old != nil {
		c.remove(old)
	}
	c.byDomain[added.domain] = c.recency.PushFront(added)
	c.free -= added.size()
	for c.free < 0 {
		c.remove(c.recency.Back())
	}
}

func (c *cache) remove(element *list.Element) {
	removed := entryOf(element)
	c.recency.Remove(element)
	delete(c.byDomain, removed.domain)
	c.free += removed.size()
}

func entryOf(element *list.Element) entry {
	held, _ := element.Value.(entry)
	return held
}
