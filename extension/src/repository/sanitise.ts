import DOMPurify from 'dompurify';

/** Text and its structure. Nothing here can run, load from elsewhere, or restyle the page. */
const ALLOWED_TAGS =
  'a b blockquote br caption code dd div dl dt em h1 h2 h3 h4 h5 h6 hr i li ol p pre span strong sub sup table tbody td th thead tr ul'.split(
    ' ',
  );

/** The content of a server's web page, without the site around it. */
export function sanitised(html: string, base: string): DocumentFragment {
  const page = new DOMParser().parseFromString(html, 'text/html');
  const content = page.querySelector('#content-core') ?? page.querySelector('#content') ?? page.body;
  const rules = {
    ALLOWED_TAGS,
    ALLOWED_ATTR: ['href', 'colspan', 'rowspan'],
    ALLOW_DATA_ATTR: false,
    ALLOW_ARIA_ATTR: false,
  };
  const fragment =
    DOMPurify.sanitize(content.innerHTML, { ...rules, RETURN_DOM_FRAGMENT: true }) ?? new DocumentFragment();
  for (const anchor of fragment.querySelectorAll('a')) {
    const href = anchor.getAttribute('href');
    const url = href !== null && URL.canParse(href, base) ? new URL(href, base) : undefined;
    if (url && /^https?:$/.test(url.protocol))
      Object.assign(anchor, { href: url.href, target: '_blank', rel: 'noopener noreferrer' });
    else anchor.removeAttribute('href');
  }
  return fragment;
}
