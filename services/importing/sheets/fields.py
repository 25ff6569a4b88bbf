"""What a column can mean in each kind of sheet, and the headers that it goes by."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache

UNUSED, IGNORED = "", "ignore"  # an order keeps an unused column in its notes


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    headers: str  # separated by commas, the surest first
    holds: str = "text"  # or number, time, window, date, coordinate, pair, role
    many: bool = False  # several columns may have this meaning


def _side(prefix: str, label: str, words: str, fields: Iterable[Field], bare: str) -> list[Field]:
    """The same fields for another place in the row. `bare` headers name its address."""
    sides = []
    for field in fields:
        pairs = [(word, name) for name in field.headers.split(",") for word in words.split(",")]
        headers = ",".join(f"{word} {name},{name} {word}" for word, name in pairs)
        if field.key == "address":
            headers += f",{bare}"
        title = f"{label} {field.label.lower()}"
        sides.append(replace(field, key=f"{prefix}_{field.key}", label=title, headers=headers))
    return sides


_PLACE = (
    Field(
        "address",
        "Address",
        "address,street address,full address,address line 1,address 1,street,street 1,addr,"
        "location,adresse,anschrift,strasse,osoite,katuosoite,direccion,indirizzo,adres,adress",
    ),
    Field("house", "House number", "house number,house no,street number,hausnummer,huisnummer"),
    Field("postcode", "Postcode", "postcode,postal code,zip,zip code,plz,code postal,postinumero"),
    Field("city", "Town", "city,town,suburb,ort,stadt,ville,kaupunki,ciudad,citta,plaats"),
    Field("lat", "Latitude", "latitude,lat,breitengrad,breite,latitud,leveysaste", "coordinate"),
    Field(
        "lon", "Longitude", "longitude,lon,lng,long,langengrad,longitud,pituusaste", "coordinate"
    ),
    Field(
        "position",
        "Latitude, longitude",
        "lat lng,lat lon,lat long,latitude longitude,coordinates,coords,position,gps,geo,lng lat,"
        "lon lat,wkt",
        "pair",
    ),
    Field("x", "X", "x,x coord,x coordinate", "coordinate"),
    Field("y", "Y", "y,y coord,y coordinate", "coordinate"),
)
_HOURS = (
    Field(
        "from",
        "From (time)",
        "time window from,time window start,window from,window start,window opens,earliest time,"
        "earliest,complete after,after time,after,not before,time from,from time,from,start time,"
        "shift start,shift from,available from,tw start,ready time,opens,open,start,von,de,desde",
        "time",
    ),
    Field(
        "to",
        "To (time)",
        "time window to,time window end,window to,window end,window closes,latest time,latest,"
        "complete before,before time,before,not after,time to,to time,to,until,end time,shift end,"
        "shift to,available to,available until,tw end,due time,deadline,deliver by,closes,close,"
        "end,bis,hasta",
        "time",
    ),
    Field(
        "window",
        "Time window",
        "time window,time windows,window,time slot,slot,shift,available,availability,hours,"
        "working hours,time,zeitfenster,creneau",
        "window",
    ),
)
_SERVICE = Field(
    "service",
    "Minutes at the door",
    "service minutes,service time,service duration,service,time at stop,stop time,stop duration,"
    "duration,dwell time,minutes,dauer,duree",
    "duration",
)
_WEIGHT = "weight,total weight,kg,gewicht,poids,paino,peso,vikt"
_VOLUME = "volume,m3,cbm,litres,liters,volumen,tilavuus"
_QUANTITY = (
    "quantity,qty,lineitem quantity,parcels,packages,pieces,boxes,pallets,items,units,"
    "number of parcels,number of packages,anzahl,menge,quantite,colis,maara,cantidad"
)
_CAPACITY = (
    Field("load", "Capacity", "capacity,max load,payload,load,kapazitat,capacite", "number", True),
    Field("weight", "Most weight", f"max weight,weight capacity,capacity kg,{_WEIGHT}", "number"),
    Field("volume", "Most volume", f"max volume,volume capacity,capacity m3,{_VOLUME}", "number"),
    Field("quantity", "Most parcels", f"max parcels,max quantity,{_QUANTITY}", "number"),
)
_PHONE = Field("phone", "Phone", "phone,phone number,telephone,mobile,tel,telefon,puhelin,telefono")
_SKILLS = Field("skills", "Skills", "skills,skill,required skills,requirements,equipment")
_DETOUR = Field("max_detour", "Largest detour", "max detour,largest detour,detour", "number")

_ORDERS = (
    Field(
        "id",
        "Order id",
        "order id,order number,order no,order nr,order ref,order reference,id,order,reference,ref,"
        "order code,tracking number,external id,task id,job id,stop id,#,no,nr,number,"
        "bestellnummer,auftrag,auftragsnummer,commande,tilaus,tilausnumero,pedido",
    ),
    Field(
        "name",
        "Name",
        "recipient name,shipping name,customer name,name,recipient,customer,client,company,"
        "contact name,contact,consignee,kunde,nom,nimi,asiakas,nombre,cliente",
    ),
    _PHONE,
    *_PLACE,
    *_HOURS,
    Field("date", "Date", "delivery date,date,after day,from date,start date,day,datum", "date"),
    Field("to_date", "To (date)", "before day,to date,end date", "date"),
    _SERVICE,
    Field("load", "Load", "load,demand,size", "number", True),
    Field("weight", "Weight", _WEIGHT, "number"),
    Field("volume", "Volume", _VOLUME, "number"),
    Field("quantity", "Parcels", _QUANTITY, "number"),
    Field("type", "Pickup or delivery", "type,task type,stop type,order type,job type", "role"),
    Field("status", "Status", "status,order status,fulfillment status,financial status", many=True),
    Field("cancelled", "Cancelled", "cancelled at,canceled at,cancelled,canceled"),
    Field("item", "Line item", "lineitem name,item name,item,product,product name"),
    Field(
        "notes",
        "Notes",
        "notes,note,comments,comment,instructions,description,remarks,bemerkung,notiz,commentaire",
        many=True,
    ),
    _SKILLS,
    Field("priority", "Priority", "priority,prio"),
    Field("due", "Soft deadline", "due,soft deadline,promised by", "time"),
    Field("revenue", "Fee of an optional job", "job revenue,job fee,optional revenue", "number"),
    Field("depot", "Depots that stock it", "depot,depots"),
    *_side("pickup", "Pickup", "pickup,collection,origin,sender,from", _PLACE, "pickup,origin"),
    *_side("pickup", "Pickup", "pickup,collection", (*_HOURS, _SERVICE), ""),
)
_VANS = (
    Field("id", "Van id", "van id,vehicle id,id,van,vehicle,registration,plate,fahrzeug,vehicule"),
    Field("name", "Name", "van name,vehicle name,name,driver name,driver"),
    Field("count", "How many alike", "count,how many,number of vans,number of vehicles", "number"),
    Field("kind", "Fleet or crowd", "kind,fleet or crowd"),
    *_CAPACITY,
    *_HOURS,
    Field("depot", "Starts at depot", "depot,start depot,base"),
    *_PLACE,
    *_side("end", "End", "end,finish,destination", _PLACE, "destination"),
    Field("fixed_cost", "Cost if used", "fixed cost,cost per day,day rate,cost if used", "number"),
    Field("distance_cost", "Cost per km", "cost per km,distance cost,per km,km cost", "number"),
    Field("order_cost", "Cost per order", "cost per order,order cost,cost per stop", "number"),
    Field("own_trip_credit", "Own trip credit per km", "own trip credit", "number"),
    Field("max_trips", "Most trips", "max trips,trips", "number"),
    Field("max_orders", "Most orders", "max orders,max stops,max tasks", "number"),
    Field("max_distance", "Longest route (km)", "max distance,max km,range", "number"),
    Field("max_minutes", "Longest route (minutes)", "max minutes,max duration", "duration"),
    _DETOUR,
    Field("break_window", "Break starts between", "break window,break between", "window"),
    Field("break_minutes", "Break (minutes)", "break minutes,break duration,break", "duration"),
    _SKILLS,
)
_DRIVERS = (
    Field("id", "Driver id", "driver id,courier id,id,driver,courier,fahrer"),
    Field("name", "Name", "driver name,courier name,name,full name"),
    _PHONE,
    replace(_PLACE[0], label="Home address", headers=f"home,{_PLACE[0].headers}"),
    *_PLACE[1:],
    *_CAPACITY,
    *_HOURS,
    _DETOUR,
    Field("willingness", "Willingness", "willingness", "number"),
    _SKILLS,
)
_BIDS = (
    Field("id", "Bid id", "bid id,id,bid,bid number"),
    Field("driver", "Driver", "driver id,driver,bidder,driver name,courier,name,fahrer"),
    Field("bundle", "Bundle", "bundle,bundle id"),
    Field("orders", "Orders", "orders,order ids,order,order id,order numbers"),
    Field("price", "Price", "price,bid price,bid amount,amount,fee,offer,bid,preis,prix", "number"),
)

FIELDS: dict[str, dict[str, Field]] = {
    kind: {field.key: field for field in fields}
    for kind, fields in (
        ("orders", _ORDERS),
        ("vans", _VANS),
        ("drivers", _DRIVERS),
        ("bids", _BIDS),
    )
}


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """'dropoff_Lat', 'completeAfter' and 'Straße 1' as plain lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=\d)", " ", header[:100])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return tuple(re.findall(r"[^\W_]+", plain)) or (("#",) if header == "#" else ())


@cache
def meanings(kind: str) -> dict[str, list[tuple[int, str]]]:
    """For each header, with its words run together: the fields it may mean, and how surely."""
    found: dict[str, list[tuple[int, str]]] = {}
    for field in FIELDS[kind].values():
        for rank, header in enumerate(field.headers.split(",")):
            found.setdefault(header.replace(" ", ""), []).append((rank, field.key))
    return found


def known_headers(cells: list[str], kinds: Iterable[str] = tuple(FIELDS)) -> int:
    """How many of these cells are headers that some kind of sheet uses."""
    names = {"".join(words_of(cell.partition("(")[0])) for cell in cells if cell}
    return max(len(names & meanings(kind).keys()) for kind in kinds)
