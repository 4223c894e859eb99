// Sorts log entries into changes, reads and all other events.

/**
 * @param {import('./records.js').LogEntry} entry
 * @returns {'change' | 'read' | 'event'} An event is about tabwire itself, such as a pairing or a grant.
 */
export function kindOf({ event, class: level, method = 'GET' }) {
  if (event === 'pairing' || event === 'grant' || event === 'settings') return 'event';
  // A request that was refused early has no class yet.
  const isRead = level ? level === 'read' : method === 'GET' || method === 'HEAD';
  return isRead ? 'read' : 'change';
}
