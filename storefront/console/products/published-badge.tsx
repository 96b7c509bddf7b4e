import { Badge } from "../../design/badge.js";

export function PublishedBadge({ published }: { published: boolean }) {
  return published ? <Badge tone="good">Published</Badge> : <Badge>Draft</Badge>;
}
