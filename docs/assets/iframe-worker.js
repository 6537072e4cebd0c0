// The site's search runs in a worker, and browsers start none for a page opened from a file. This runs it in a hidden
// frame instead. Zensical looks for this file's name, and without it would fetch its own stand-in from the web.
if (location.protocol === "file:") {
  window.Worker = class {
    constructor(address) {
      this.frame = document.documentElement.appendChild(Object.assign(document.createElement("iframe"), { hidden: true }));
      this.scope = this.frame.contentWindow;
      this.scope.postMessage = (data) => setTimeout(() => this.onmessage?.({ data }));
      const script = Object.assign(this.scope.document.createElement("script"), { src: address });
      this.loaded = new Promise((resolve) => (script.onload = resolve));
      script.onerror = (event) => this.onerror?.(event);
      this.scope.document.head.append(script);
    }

    postMessage(message) {
      const data = this.scope.structuredClone(message);
      this.loaded.then(() => this.scope.dispatchEvent(new MessageEvent("message", { data })));
    }

    terminate() {
      this.frame.remove();
    }
  };
}
