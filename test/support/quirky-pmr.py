"""A stand-in for the real repository, with the quirks that its source shows. It shares no code with the hub: oauthlib
checks the signatures, and git http-backend serves git. Its arguments: a folder with the bare repositories "decay" and
"library", and a commit of each. It prints its address."""
import base64, json, os, re, subprocess, sys, time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit
from oauthlib.oauth1.rfc5849 import signature

ROOT, COMMIT, LIBRARY_COMMIT = sys.argv[1:]
SECRETS = {None: "", "request-key": "request-secret", "access-key": "access-secret"}
SCOPES = {"collection", "search", "workspace_tempauth", "workspace_full"}
SEARCH = [{"name": name, "prompt": name, "value": ""} for name in ("SearchableText", "Title")]
SEARCH.append({"name": "portal_type", "prompt": "portal_type", "value": "", "options": [{"value": "Exposure"}, {"value": "Workspace"}]})
state = {"nonces": set(), "wizard": None, "built": None, "requests": []}


def git(name, *args):
    return subprocess.run(["git", "--git-dir", f"{ROOT}/{name}", *args], capture_output=True)


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *args):
        pass

    def send(self, status, body=b"", kind="text/html", **headers):
        body = body if isinstance(body, bytes) else body.encode()
        self.send_response(status)
        for name, value in {"Content-Type": kind, "Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def redirect(self, path):
        self.send(302, Location=SITE + path)

    def page(self, text="A web page"):
        self.send(200, f'<!DOCTYPE html><html><body><div id="portal">Site menu</div><div id="content-core">{text}</div></body></html>')

    def collection(self, href=None, **parts):
        if not re.match(r"application/(json|vnd)", self.headers.get("Accept", "")):
            return self.page()
        self.send(200, json.dumps({"collection": {"version": "1.0", "href": SITE + (href or self.path), **parts}}), "application/json")

    def signer(self):
        """The OAuth parameters, None for an unsigned request, or False for a bad one."""
        if not self.headers.get("Authorization", "").startswith("OAuth"):
            return None
        pairs = signature.collect_parameters(urlsplit(self.path).query, headers=dict(self.headers), exclude_oauth_signature=False)
        given = dict(pairs)
        request = SimpleNamespace(uri=SITE + self.path, http_method=self.command, signature=given["oauth_signature"],
                                  params=[pair for pair in pairs if pair[0] != "oauth_signature"])
        is_fresh = given["oauth_nonce"] not in state["nonces"] and 8 <= len(given["oauth_nonce"]) <= 64
        state["nonces"].add(given["oauth_nonce"])
        return is_fresh and signature.verify_hmac_sha1(request, "consumer secret&", SECRETS.get(given.get("oauth_token"), "?")) and given

    def body(self):
        if self.headers.get("Transfer-Encoding") != "chunked":
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        data = b""
        while size := int(self.rfile.readline(), 16):
            data += self.rfile.read(size + 2)[:-2]
        return data

    def do_GET(self):
        path, query = unquote(urlsplit(self.path).path), urlsplit(self.path).query
        body, oauth = self.body(), self.signer()
        if path == "/state":
            return self.send(200, json.dumps({**state, "nonces": None}), "application/json")
        state["requests"].append(path)
        if oauth is False:
            return self.send(403)
        if match := re.fullmatch(r"/(?:workspace|w/me)/(\w+)/(info/refs|git-.*-pack)", path):
            return self.serve_git(*match.groups(), query, body)
        posted = {entry["name"]: entry["value"] for entry in json.loads(body)["template"]["data"]} if body else None
        if path.startswith("/OAuth"):
            return self.serve_token(path, oauth)
        # The usual scopes do not cover public exposures' files.
        if oauth and "rawfile" in path:
            return self.send(403)
        if re.match(r"/(my-|w/me|e/new|pmr2-dashboard/|workspace/\+)", path):
            return self.serve_private(path, posted) if oauth else self.redirect("/acl_users/credentials_cookie_auth/require_login?came_from=x")
        self.serve_public(path, posted)

    do_POST = do_GET

    def serve_token(self, path, oauth):
        if path == "/OAuthRequestToken":
            if not {address.split("/")[-1] for address in oauth["scope"].split(",")} <= SCOPES:
                return self.send(403)
            state["callback"] = oauth["oauth_callback"]
            return self.send(200, "oauth_token_secret=request-secret&oauth_token=request-key&oauth_callback_confirmed=true", "text/plain")
        if path == "/OAuthAuthorizeToken":
            return self.send(302, Location=state["callback"] + "?oauth_token=request-key&oauth_verifier=the-verifier")
        if oauth["oauth_token"] == "request-key" and oauth["oauth_verifier"] == "the-verifier":
            return self.send(200, "oauth_token_secret=access-secret&oauth_token=access-key", "text/plain")
        self.send(401)

    def serve_git(self, name, rest, query, body):
        is_known = self.headers.get("Authorization") == "Basic " + base64.b64encode(b"me:temporary").decode()
        if not is_known and ("receive-pack" in rest + query or name == "made"):
            return self.send(401, **{"WWW-Authenticate": 'Basic realm="Zope"'})
        env = {"PATH": os.environ["PATH"], "GIT_PROJECT_ROOT": ROOT, "GIT_HTTP_EXPORT_ALL": "1", "PATH_INFO": f"/{name}/{rest}", "QUERY_STRING": query,
               "REQUEST_METHOD": self.command, "CONTENT_TYPE": self.headers.get("Content-Type", ""), "REMOTE_USER": "me"}
        head, content = subprocess.run(["git", "http-backend"], input=body, env=env, capture_output=True).stdout.split(b"\r\n\r\n", 1)
        self.send(200, content, re.search(rb"Content-Type: (\S+)", head)[1].decode())

    def serve_private(self, path, posted):
        field = lambda name, **more: {"name": name, "prompt": name.split(".")[-1].title(), "description": "", "required": False, "value": None, **more}
        if path == "/my-workspaces":
            return self.redirect("/w/me/listing?sort_on=title")
        if path == "/w/me/listing":
            return self.collection(links=[{"href": SITE + "/w/me/made", "prompt": " Made\n", "rel": "bookmark"}])
        if path == "/pmr2-dashboard/workspace-add":
            return self.redirect("/workspace/+/addWorkspace")
        if path == "/workspace/+/addWorkspace":
            template = {"data": [field("form.widgets.title"), field("form.widgets.description"), field("form.widgets.storage", options=[{"value": "git"}]), field("form.buttons.add")]}
            if posted is None:
                return self.collection(template=template)
            if not posted.get("form.widgets.title") or posted.get("form.widgets.storage") != "git" or "form.buttons.add" not in posted:
                errors = [{"name": "form.widgets.title", "message": "Required input is missing."}]
                return self.collection(template=template, error={"title": "Error", "code": "error", "message": "There were some errors.", "errors": errors})
            subprocess.run(["git", "init", "--quiet", "--bare", "--initial-branch=master", f"{ROOT}/made"])
            return self.redirect("/w/me/made")
        if path.endswith("/request_temporary_password"):
            return self.serve_password(path)
        if path == "/e/new/@@wizard":
            if posted and "form.buttons.apply" in posted:
                state["wizard"] = posted["form.widgets.structure"]
            if posted and "form.buttons.build" in posted:
                state["built"] = state["wizard"]
            buttons = [field("form.buttons." + name) for name in ("build", "revert", "apply")]
            return self.collection(template={"data": [field("form.widgets.structure", value=state["wizard"]), *buttons]})
        if path == "/e/new":
            data = [{"name": "title", "value": ""}, {"name": "commit_id", "value": git("made", "rev-parse", "HEAD").stdout.decode().strip()}]
            return self.collection(items=[{"data": data}], links=[{"href": SITE + "/w/me/made", "prompt": "Workspace URL", "rel": "via"}])
        self.workspace("made") if path == "/w/me/made" else self.page()

    def serve_password(self, path):
        if self.command != "POST" or self.headers.get("Content-Type") != "application/vnd.physiome.pmr2.json.0" or not self.headers.get("Authorization"):
            return self.send(401)
        target = "/workspace/elsewhere" if "library" in path else path.rsplit("/", 1)[0]
        self.send(200, json.dumps({"user": "me", "key": "temporary", "target": SITE + target}), "application/vnd.physiome.pmr2.json.0")

    def workspace(self, name):
        data = {"id": name, "title": name.title(), "owner": "me", "description": None, "storage": "git"}
        self.collection(items=[{"data": [{"name": key, "value": value} for key, value in data.items()]}])

    def serve_public(self, path, posted):
        workspace = SITE + "/workspace/decay"
        bookmark = lambda href, prompt: {"href": SITE + href, "prompt": f"\r\n     {prompt}\r\n   ", "rel": "bookmark"}
        listed = [("/e/9", "Older decay"), ("/exposure/" + "8" * 32, "Ancient"), ("/e/c1", "Decay of <b>y</b>")]
        if path == "/":
            return self.redirect("/welcome")
        if path == "/welcome":
            return self.collection("/welcome/document_view", links=[bookmark("/exposure", "Main model listing"), {"href": "javascript:1", "rel": "bookmark"}])
        if path == "/exposure" and "version=2" in self.headers["Accept"]:
            source = lambda href: [{"rel": "source", "href": workspace if href.startswith("/e/") else SITE + "/workspace/library"}]
            return self.collection(items=[{"href": SITE + href, "data": [{"name": "title", "value": title}], "links": source(href)} for href, title in listed])
        if path == "/exposure":
            return self.collection("/exposure/listing/pmr1_folder_listing", links=[bookmark(*entry) for entry in listed])
        if path == "/pmr2-dashboard":
            return self.collection(links=[{"href": f"{SITE}/pmr2-dashboard/{name}", "name": name, "rel": "bookmark"} for name in ("workspace-home", "workspace-add")])
        if path == "/search":
            if posted and "(" in posted.get("SearchableText", ""):
                return self.collection(template=SEARCH, error="input error")
            if posted and posted.get("portal_type") == "ExposureFileType":
                return self.collection(template=SEARCH, links=[bookmark("/filetype/cellml", "CellML")])
            hit = "/workspace/decay" if posted and posted.get("portal_type") == "Workspace" else "/e/c1/main.cellml/view"
            return self.collection(template=SEARCH, **({"links": [bookmark(hit, "Decay")]} if posted else {}))
        if path == "/workspace":
            is_accepted = "application/json" in self.headers["Accept"]
            return self.send(200, json.dumps([{"title": "Decay", "target": workspace}]), "application/json") if is_accepted else self.send(406)
        if path == "/e/c1":
            data = [{"name": "title", "value": ""}, {"name": "commit_id", "value": COMMIT}]
            links = [bookmark("/e/c1/main.cellml/view", "Decay"), {"href": workspace, "prompt": "Workspace URL", "rel": "via"}]
            return self.collection("/e/c1/exposure_info", items=[{"data": data}], links=links)
        if path == "/e/c1/main.cellml/view":
            via = [{"rel": "via", "href": href} for href in (f"{workspace}/rawfile/{COMMIT}/main.cellml", workspace)]
            sections = [("docgen", "Documentation"), ("main.cellml", None), (f"opencor://openFile/{via[0]['href']}", "Launch with OpenCOR")]
            data = [{"name": "file_type", "value": None}, {"name": "title", "value": "Decay"}, {"name": "commit_id", "value": COMMIT}]
            return self.collection(items=[{"data": data, "links": via}], links=[{"rel": "section", "href": href, "prompt": prompt} for href, prompt in sections])
        if path in ("/e/c1/main.cellml/docgen", "/e/c1/main.cellml/cellml_math"):
            return self.page('<h2>About</h2><p style="position:fixed" onclick="window.wasRun=1">It <a href="more">decays</a>.</p><script>window.wasRun=1</script>'
                             '<img src="/tracker" onerror="window.wasRun=1"><a href="javascript:window.wasRun=1">Trap</a><button data-commandlinker-command="terminal:create-new">Go</button>')
        if path.startswith("/e/c1/"):
            return self.redirect(f"/workspace/decay/@@rawfile/{COMMIT}/{urlsplit(self.path).path[6:]}")
        if path == "/filetype/cellml":
            return self.collection(items=[{"data": [{"name": "views", "value": ["cmeta"]}, {"name": "select_view", "value": None}, {"name": "tags", "value": []}]}])
        if path == "/loop":
            return self.redirect("/loop")
        if path == "/slow":
            return time.sleep(5)
        if path == "/down":
            return self.send(503, "<html>Service unavailable</html>")
        if path.endswith("/request_temporary_password"):
            return self.serve_password(path)
        match = re.fullmatch(r"/workspace/(decay|library)(?:/(?:@@)?(\w+)/(\w+)/?(.*))?", path)
        if not match:
            return self.page() if path == "/about" else self.send(404, "<html>Not found</html>")
        name, view, commit, inner = match.groups()
        if view is None:
            return self.workspace(name)
        if view == "rawfile" and inner.startswith("lib/"):
            return self.redirect(f"/workspace/library/rawfile/{LIBRARY_COMMIT}/{inner[4:]}")
        if view == "file":
            return self.page()
        result = git(name, "archive", "--format=zip", f"--prefix={name}-{commit[:12]}/", commit) if view == "archive" else git(name, "cat-file", "blob", f"{commit}:{inner}")
        self.send(200, result.stdout, "application/octet-stream") if result.returncode == 0 else self.send(404, "<html>Not found</html>")


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
SITE = f"http://127.0.0.1:{server.server_port}"
print(SITE, flush=True)
server.serve_forever()
