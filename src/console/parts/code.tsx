import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { Icon } from "./icon.tsx";

export function Code({ text }: { text: string }): VNode {
  const block = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState<string>();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(text);
    } catch {
      // Only secure pages have a clipboard. On others, the user copies the selection.
      getSelection()?.selectAllChildren(block.current as HTMLElement);
    }
  }

  return (
    <div class="code">
      <pre ref={block}>{text}</pre>
      <button type="button" class="small" aria-live="polite" onClick={copy} onBlur={() => setCopied(undefined)}>
        <Icon name={copied === text ? "check" : "copy"} />
        {copied === text ? "Copied" : "Copy"}
      </button>
    </div>
  );
}
