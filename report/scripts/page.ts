// Built from ../browser/page_main.ts by `deno task scripts`. Do not edit.
// deno-fmt-ignore
export const PAGE_SCRIPT: string = "(()=>{function n(){for(let e of document.querySelectorAll(\"button[data-name]\")){let o=e.closest(\"figure\")?.querySelector(\"svg\");o&&(e.onclick=()=>{let c=new XMLSerializer().serializeToString(o),t=document.createElement(\"a\");t.href=URL.createObjectURL(new Blob([c],{type:\"image/svg+xml\"})),t.download=`${e.dataset.name}.svg`,t.click()})}}n();})();";
