"""The names that people give to columns. To teach the readers another, add it here.

A column plays a role, such as "source" or "time". Each kind of table lists the usual names of its roles, as
`squeezed` gives them. Within one kind, no name may belong to two roles.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

#: The usual names of each role.
Roles = Mapping[str, Sequence[str]]


def squeezed(name: str) -> str:
    """Return a column's `name` without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).lower()


def words(name: str) -> list[str]:
    """Return the words of a `name` such as "start_time" or "startTime", in lower case."""
    return [word.lower() for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", name)]


def may_be_end(name: str) -> bool:
    """Tell whether a column with this `name` may hold an end of the edges: it is not called like an id or a time."""
    return squeezed(name) not in NEVER_ENDS and words(name)[-1] not in ("time", "date", "timestamp")


def _roles(**names: str) -> Roles:
    """Split each role's `names` at the spaces."""
    return {role: text.split() for role, text in names.items()}


EDGES = _roles(
    source="source src from fromnodeid fromnode fromid fromuser sourceid sourcenode node1 vertex1 sender caller tail "
    "von quelle",
    target="target dst dest destination to tonodeid tonode toid touser targetid targetnode node2 vertex2 receiver "
    "recipient callee head nach ziel",
    weight="weight weights edgeweight probability prob value strength gewicht",
)
ACTIONS = _roles(
    user="user userid username node nodeid nodename who person author actor voter",
    item="item itemid action actionid story url product movie movieid cascade cascadeid itemname",
    time="time timestamp date datetime when step createdat t eventtime infectiontime",
)
CALLS = _roles(
    caller="caller callerid from source src callingnumber anumber",
    callee="callee calleeid to target dst receiver recipient callednumber bnumber",
    duration="duration durations durationsec durationseconds callduration seconds secs length",
)
MEMBERSHIPS = _roles(
    node="node nodeid id name label user userid vertex member",
    community="community communityid cluster group class module modularityclass department truth",
)
SKILLS = _roles(skills="skill skills skill1 expertise")
#: "available" is the opposite of "exclude". Names with a second meaning, such as "priority" or "member", are left out.
PEOPLE = _roles(
    name="name fullname person personid personname people node nodeid id label user userid username handle account "
    "screenname who contact contactname influencer participant participantid household householdid hh hhid memberid "
    "nom nombre nome naam 姓名 名字",
    cost="cost costs price fee fees incentive payment honorarium stipend kosten preis honorar coût cout prix tarif "
    "costo coste precio custo preço 成本 费用 价格",
    value="value worth importance benefit wert valeur valor valore 价值",
    exclude="exclude excluded donotcontact dontcontact donotask dontask cannotbeasked cantbeasked cannotask "
    "unavailable notavailable ineligible noteligible optout optedout declined refused blocked dnc",
    available="available eligible canbeasked canask mayask canbecontacted cancontact maycontact contactable "
    "oktocontact verfügbar disponible",
    include="include included mustinclude alwaysinclude mustask mustbeasked mustcontact required mandatory",
    active="active alreadyactive onboard alreadyonboard adopted alreadyadopted adopter alreadyreached alreadyinformed",
)
#: A heading with one of these words holds costs, unless it has one of the next too.
COST_WORDS = {"cost", "costs", "price", "fee", "fees"}
NOT_COST_WORDS = {"centre", "center", "code", "type", "category", "currency", "paid", "date", "note", "notes", "id"}
#: Here the order counts: the likeliest name comes first.
POSTS = _roles(
    author="author screenname userscreenname authorscreenname authorhandle userusername fromuser authorusername "
    "username handle user authorname accountacct acct account from name",
    author_id="authorid userid useridstr fromuseridstr fromuserid authordid",
    time="time createdat timestamp datetime date posted postedat createdutc publishdate publishedat "
    "tweettime tweetcreatedat postdate dateposted recordcreatedat",
    text="text fulltext content body message tweettext posttext rawcontent recordtext selftext",
    mentions="mentions mention usermentions mentionsscreenname entitiesmentions mentionedusers",
    hashtags="hashtags hashtag tags entitieshashtags",
    id="id tweetid postid statusid idstr commentid uri",
    retweet_of="retweetof repostof retweetofid repostofid retweetstatusid retweetedid reblogof "
    "referencedtweetsretweetedid retweetedstatusidstr retweetedstatusid",
    retweet_of_user="retweetofuser repostofuser retweetofauthor repostofauthor retweetscreenname retweeteduser "
    "retweetedusername retweetedstatususerscreenname",
    retweet_of_user_id="retweeteduserid retweetuserid",
    reply_to="replyto inreplyto replytoid inreplytoid parentid inreplytostatusidstr inreplytostatusid replytostatusid "
    "inreplytotweetid referencedtweetsrepliedtoid",
    reply_to_user="replytouser replytoauthor inreplytoscreenname inreplytousername inreplytouser replytoscreenname "
    "parentauthor",
    reply_to_user_id="inreplytouseridstr inreplytouserid replytouserid",
    quote_of="quoteof quoteofid quotedstatusidstr quotedstatusid referencedtweetsquotedid",
    quote_of_user="quoteofuser quoteofauthor quoteduser quotedusername quotedscreenname quotedstatususerscreenname",
    quote_of_user_id="quoteduserid",
    retweet_or_quote_of="retweetorquoteid",
    retweet_or_quote_of_user="retweetorquotescreenname",
    kind="tweettype",
    platform="platform",
)
#: Columns that give away the platform of a table of posts.
PLATFORMS = _roles(
    twitter="tweetid tweeturl tweettype userscreenname fromuseridstr inreplytoscreenname inreplytostatusid "
    "referencedtweetsretweetedid retweetedtweet",
    bluesky="authordid recordtext",
    mastodon="acct accountacct inreplytoaccountid",
    reddit="subreddit createdutc selftext",
)

#: Columns that hold either a post's id or its text.
POST_ID_OR_TEXT = ("tweet", "post", "status")
#: Columns that stand beside an edge's ends. An unnamed one holds the row numbers that pandas and R write.
NEVER_ENDS = {"", "id", "index", "unnamed0", "edgeid", "no", "row", "date", "time", "timestamp", "year", "type", "t"}
#: Words that head a column of nodes, and that hardly anybody is called.
EVERYDAY = {
    "id", "name", "names", "label", "who", "whom", "person", "people", "user", "node", "from", "to", "knows", "likes",
    "follows", "trusts", "asks", "friend", "friends", "friendof", "contact", "contacts", "colleague", "partner",
    "neighbor", "neighbour", "boss", "manager", "mentor", "reportsto", "workswith", "talksto", "connectedto",
    "connection", "connections", "respondent", "nominee", "start", "end", "origin", "destination",
}  # fmt: skip
#: Columns that describe a node, and so head a table of nodes.
TRAITS = {"age", "gender", "sex", "race", "grade", "income", "lat", "latitude", "lon", "long", "longitude", "degree"}
#: Attributes, or columns of a table of nodes, that hold their names.
NAME_ATTRIBUTES = ("label", "name", "title", "fullname", "screenname", "username", "sharedname")
#: Names for a column of nodes that do not tell which end of an edge it is, such as "Person A".
NODE_COLUMN = re.compile(
    r"(node|user|person|people|name|id|vertex|actor|author|account|member|character|friend|follow|ego|alter|contact"
    r"|protein|gene|origin|trust|citing|cited|parent|child|employee|manager|student|asker|advis)\w{0,12}"
)
