/** The button under each figure saves its chart as a file. */
export function offerSaving(): void {
  for (const button of document.querySelectorAll<HTMLButtonElement>("button[data-name]")) {
    const chart = button.closest("figure")?.querySelector("svg");
    if (!chart) continue;
    button.onclick = () => {
      const svg = new XMLSerializer().serializeToString(chart);
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
      link.download = `${button.dataset.name}.svg`;
      link.click();
    };
  }
}
