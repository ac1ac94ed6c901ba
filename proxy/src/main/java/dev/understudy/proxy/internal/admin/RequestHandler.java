package dev.understudy.proxy.internal.admin;

import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.FORBIDDEN;

import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.timeout.IdleStateEvent;
import java.util.function.Consumer;

/**
 * One request and its response, after which the connection closes. That keeps responses in order and their memory
 * bounded at no cost worth counting, since clients call about once a second. No route takes a body.
 */
final class RequestHandler extends SimpleChannelInboundHandler<HttpObject> {
    private final BrowserGuard guard;
    private final Routes routes;
    private boolean begun;

    RequestHandler(BrowserGuard guard, Routes routes) {
        this.guard = guard;
        this.routes = routes;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
        if (begun || !(message instanceof HttpRequest request)) {
            return;
        }
        begun = true;
        Consumer<FullHttpResponse> respond =
                response -> context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
        if (request.decoderResult().isFailure()) {
            respond.accept(Responses.error(BAD_REQUEST, "not an HTTP request; Redis clients use the proxy's port"));
            return;
        }
        guard.objection(request)
                .ifPresentOrElse(
                        objection -> respond.accept(Responses.error(FORBIDDEN, objection)),
                        () -> routes.answer(request.method(), request.uri().split("\\?", 2)[0], respond));
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent) {
            var unused = context.close();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        var unused = context.close();
    }
}
